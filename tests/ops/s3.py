"""A mock S3 server on loopback, and the environment that points boto3 at it and nowhere else."""

from contextlib import contextmanager

from moto.server import ThreadedMotoServer

from tests.harness.backends import s3_environment


@contextmanager
def mock_s3():
    server = ThreadedMotoServer(ip_address="127.0.0.1", port=0, verbose=False)
    server.start()
    try:
        yield s3_environment(server.get_host_and_port()[1])
    finally:
        server.stop()
