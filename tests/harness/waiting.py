import socket
import time

# The first job ever waits for the sampler to compile, perhaps on a busy machine.
PATIENCE = 480


def wait_until(condition, timeout=PATIENCE, interval=0.05):
    """Returns the first true value of `condition()`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting for {condition} after {timeout} s"
        time.sleep(interval)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]
