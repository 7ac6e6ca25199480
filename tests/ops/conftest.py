import os
import uuid

import boto3
import pytest

from tests.ops.s3 import mock_s3


@pytest.fixture(scope="session")
def s3_environment():
    with mock_s3() as environment:
        yield environment


@pytest.fixture
def bucket(s3_environment, monkeypatch):
    """The address of a new, empty bucket. Processes started during the test can reach it too."""
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    for name, value in s3_environment.items():
        monkeypatch.setenv(name, value)
    name = uuid.uuid4().hex
    boto3.Session().client("s3", endpoint_url=s3_environment["AWS_ENDPOINT_URL"]).create_bucket(Bucket=name)
    return f"s3://{name}"
