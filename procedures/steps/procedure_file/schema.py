"""A JSON Schema of procedure files, with which an editor completes keys and marks faults."""

import inspect
import re
import sys
from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from procedures.steps.kinds import KINDS
from procedures.steps.procedure_file.procedure import Procedure

_COMMENTED = re.compile(r"((?:^    # .*\n)+)    (\w+):", re.MULTILINE)


class _AsWritten(GenerateJsonSchema):
    """Describes the file, not what it is read into."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def function_plain_schema(self, schema: core_schema.PlainValidatorFunctionSchema) -> JsonSchemaValue:
        written = schema.get("json_schema_input_schema")
        return self.generate_inner(written) if written else {}

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> JsonSchemaValue:
        inner = super().function_before_schema(schema)
        if inner.get("type") == "number":
            return {"type": "string", "pattern": r"\d.*[^\d\s.,]"}
        return (
            inner | {"additionalProperties": {"type": ["string", "number"]}}
            if "additionalProperties" in inner
            else inner
        )

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        inner, default = self.generate_inner(schema["schema"]), schema.get("default")
        kinds = {"boolean": bool, "integer": int, "string": str}
        return (
            inner | {"default": default}
            if default != "" and type(default) is kinds.get(str(inner.get("type")))
            else inner
        )

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        described = super().model_schema(schema)
        for name, text in _comments(schema["cls"]).items():
            if name in described.get("properties", {}):
                described["properties"][name] = described["properties"][name] | {"description": text}
        return described


@cache
def _commented(model: type) -> list[tuple[str, str]]:
    return _COMMENTED.findall(inspect.getsource(model))


def _comments(model: type[BaseModel]) -> dict[str, str]:
    """What stands above each setting in the source, by its key."""
    own = [each for each in reversed(model.__mro__) if each.__module__.startswith("procedures.")]
    return {
        model.model_fields[name].alias or name: " ".join(line.strip(" #") for line in comment.splitlines())
        for each in own
        for comment, name in _commented(each)
        if name in model.model_fields
    }


def procedure_schema() -> JsonSchemaValue:
    models: list[type[BaseModel]] = [Procedure, *KINDS.values()]
    references, whole = models_json_schema([(each, "validation") for each in models], schema_generator=_AsWritten)
    definitions = whole["$defs"]
    # A text is a plain string, or a table with either language or both.
    both = {key: each for key, each in definitions["Text"].items() if key != "required"} | {"minProperties": 1}
    definitions["Text"] = {"anyOf": [{"type": "string", "minLength": 1}, both]}
    cases = []
    for kind, model in KINDS.items():
        definition = definitions[model.__name__]
        definition.setdefault("description", sys.modules[model.__module__].__doc__)
        definition["properties"]["kind"] = {"const": kind}
        this_kind = {"properties": {"kind": {"const": kind}}, "required": ["kind"]}
        cases.append({"if": this_kind, "then": references[model, "validation"]})
    root: JsonSchemaValue = definitions.pop(Procedure.__name__)
    step = {"type": "object", "required": ["kind"], "properties": {"kind": {"enum": list(KINDS)}}, "allOf": cases}
    root["properties"]["steps"]["items"] = step
    return {"$schema": GenerateJsonSchema.schema_dialect, **root, "$defs": definitions}
