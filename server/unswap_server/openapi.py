"""Print the OpenAPI schema, from which the browser app's types are generated."""

import json

from unswap_server.app import create_app

if __name__ == "__main__":
    print(json.dumps(create_app().openapi(), indent=2))
