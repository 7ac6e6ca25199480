"""Print the OpenAPI schema, from which the browser app's types are generated. Unlike the served one, it has tuples."""

import json

from fastapi import FastAPI

from unswap_server.app import create_app

if __name__ == "__main__":
    print(json.dumps(FastAPI.openapi(create_app()), indent=2))
