"""The HTTP gateway: a Flask app, served by gunicorn. Its routes are public; its modules are not."""
