"""How the supervisor starts a worker process. People run `unswap worker`."""

import signal
import sys

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C reaches every process, and is no cause for a traceback
    from unswap_worker.process import run

    run(queue=sys.argv[1], worker_id=sys.argv[2])
