"""Comparing OpenAPI schemas: what an old caller sends must be taken, and what it reads must be there."""

from dataclasses import dataclass

# The replies that the client parses, with its model of each and the key that a list of them is under.
CLIENT_READS = [
    ("post", "/videos", "Video", None),
    ("get", "/videos", "Video", "items"),
    ("get", "/videos/{video_id}", "Video", None),
    ("get", "/projects", "Project", "items"),
    ("get", "/jobs", "Job", "items"),
    ("get", "/jobs/{job_id}", "Job", None),
    ("post", "/jobs/{job_id}/cancel", "Job", None),
    ("post", "/jobs/{job_id}/retry", "Job", None),
    ("get", "/videos/{video_id}/questions", "Question", "items"),
    ("post", "/videos/{video_id}/answers", "Answer", None),
    ("get", "/videos/{video_id}/answers", "Answer", "items"),
    ("get", "/videos/{video_id}/exports", "Export", "items"),
]
_LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def client_models():
    """The JSON schema of each model that the installed client parses replies with."""
    import unswap_client

    return {name: getattr(unswap_client, name).model_json_schema() for _, _, name, _ in CLIENT_READS}


def breaks(old, new):
    """Each way in which a caller of the routes in `old` could fail on `new`."""
    for path, methods in old["paths"].items():
        for method, was in methods.items():
            where = f"{method.upper()} {path}"
            if (now := new["paths"].get(path, {}).get(method)) is None:
                yield f"{where} is gone"
                continue
            if was.get("security") == [] and now.get("security"):
                yield f"{where} needs a token"
            yield from _Reading(new, old, "request").problems(_request(now), _request(was), f"{where} request")
            yield from _Reading(old, new, "reply").problems(_replies(was), _replies(now), f"{where} reply")


def unreadable(models, new):
    """Each reply in `new` that a client with these models could refuse."""
    for method, path, name, key in CLIENT_READS:
        model = models[name]
        expected = {"type": "object", "properties": {key: {"type": "array", "items": model}}} if key else model
        replies = new["paths"][f"/api/v1{path}"][method]["responses"]
        for status in (status for status in replies if status.startswith("2")):
            sent = replies[status]["content"]["application/json"]["schema"]
            yield from _Reading(model, new, "client").problems(expected, sent, f"{method.upper()} {path}")


def _request(operation):
    """A request's parameters and body, as the fields of one object."""
    given = operation.get("parameters", [])
    fields = {f"{each['in']} {each['name']}": each["schema"] for each in given}
    required = [f"{each['in']} {each['name']}" for each in given if each.get("required")]
    if body := operation.get("requestBody"):
        fields["body"] = _content(body)
        required += ["body"] if body.get("required") else []
    return {"type": "object", "properties": fields, "required": required}


def _replies(operation):
    return {"type": "object", "properties": {code: _content(each) for code, each in operation["responses"].items()}}


def _content(message):
    kinds = message.get("content", {})
    return {"type": "object", "properties": {kind: each.get("schema", {}) for kind, each in kinds.items()}}


@dataclass(frozen=True)
class _Reading:
    """Whether a reader takes all that a writer may send. Each has a document, in which its references resolve.

    In a "request" the reader is the new server. In a "reply" it is an old script, which is assumed to pass over values
    that it does not know. In "client" it is the old client, which refuses them.
    """

    reader_document: dict
    writer_document: dict
    role: str

    def problems(self, reader, writer, where):
        taken, sent = _alternatives(reader, self.reader_document), _alternatives(writer, self.writer_document)
        if self.role == "reply":
            sent = [each for each in sent if any(_same_type(option, each) for option in taken)] or sent
        found = []
        for each in sent:
            attempts = [list(self._compare(option, each, where)) for option in taken if _same_type(option, each)]
            found += min(attempts, key=len, default=[f"{where}: {each.get('type', 'any value')} is not understood"])
        return found

    def _compare(self, reader, writer, where):
        if self.role != "reply" and (known := _values(reader)):
            unknown = [value for value in _values(writer) or ["any value"] if value not in known]
            yield from (f"{where}: {value!r} is not understood" for value in unknown)
        taken, sent = reader.get("properties", {}), writer.get("properties", {})
        if self.role == "request":
            yield from (f"{where}: {name} is gone" for name in sent if name not in taken)
            required = set(reader.get("required", [])) - set(writer.get("required", []))
            yield from (f"{where}: {name} is required" for name in sorted(required))
            for limit in (limit for limit in (*_LOWER, *_UPPER) if limit in reader):
                sign = 1 if limit in _LOWER else -1
                if limit not in writer or sign * reader[limit] > sign * writer[limit]:
                    yield f"{where}: its {limit} is tighter"
        else:
            yield from (f"{where}: {name} is gone" for name in taken if name not in sent)
        for name in (name for name in taken if name in sent):
            yield from self.problems(taken[name], sent[name], f"{where} > {name}")
        if "items" in reader and "items" in writer:
            yield from self.problems(reader["items"], writer["items"], where)


def _alternatives(schema, document):
    if reference := schema.get("$ref"):
        target = document
        for key in reference.split("/")[1:]:
            target = target[key]
        return _alternatives(target, document)
    if options := schema.get("anyOf") or schema.get("oneOf"):
        return [each for option in options for each in _alternatives(option, document)]
    return [schema]


def _same_type(reader, writer):
    kinds = reader.get("type"), writer.get("type")
    return kinds[0] in (None, kinds[1]) or kinds == ("number", "integer")


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")
