"""The Celery workers, and the Redis store of datasets and jobs. Internal."""
