"""gunicorn's settings behind a load balancer. SANDBOIL_GUNICORN_CONFIG names this file.

The address comes from `sandboil gateway`, and the processes from SANDBOIL_GATEWAY_PROCESSES.
"""

# An upload or a download holds one for as long as it lasts.
threads = 32
# Longer than a balancer keeps an idle connection, so that it never uses one that is closing.
keepalive = 75
# Time for downloads to end; less than the 30 s that the containers are given to stop.
graceful_timeout = 25
