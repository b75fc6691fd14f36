"""Holds api/openapi.yaml to the declared options and to real reports."""

import json
import subprocess
import unittest
from typing import Any

import phone_files as files
import yaml  # type: ignore[import]
from compressing import BUILD, ROOT, compress

SPEC = yaml.safe_load((ROOT / "api/openapi.yaml").read_text(encoding="utf-8"))
TYPES = {
    "string": (str,),
    "integer": (int,),
    "number": (int, float),
    "boolean": (bool,),
    "array": (list,),
    "object": (dict,),
}


def resolved(node: Any) -> Any:
    if not isinstance(node, dict) or "$ref" not in node:
        return node
    target = SPEC
    for key in node["$ref"].split("/")[1:]:
        target = target[key]
    return target


def references(node: Any) -> set[str]:
    if isinstance(node, dict):
        return {node["$ref"]} if "$ref" in node else references(list(node.values()))
    return (
        {found for child in node for found in references(child)}
        if isinstance(node, list)
        else set()
    )


def declared_parameters() -> dict[str, dict[str, Any]]:
    """By path and then by name, as the spec should give them."""
    paths: dict[str, dict[str, Any]] = {}
    for line in subprocess.check_output([BUILD / "list_options"], text=True).splitlines():
        operation, name, kind, default, least, most, form, description = line.split("\t")
        schema: dict[str, Any] = {"type": "string" if kind in ("choice", "text") else kind}
        if kind == "choice":
            schema["enum"] = form.split("|")
        if kind in ("integer", "number"):
            schema.update(minimum=json.loads(least), maximum=json.loads(most))
        if default:
            schema["default"] = default if schema["type"] == "string" else json.loads(default)
        paths.setdefault("/v1/" + operation, {})[name] = {
            "name": name,
            "in": "query",
            "description": description,
            "schema": schema,
        }
    return paths


class SpecTest(unittest.TestCase):
    def test_each_route_lists_exactly_its_options(self) -> None:
        declared = declared_parameters()
        for without_options in ("/v1/score", "/v1/probe"):
            declared.setdefault(without_options, {})
        self.assertEqual({path for path in SPEC["paths"] if path.startswith("/v1/")}, set(declared))
        for path, options in declared.items():
            listed = [resolved(entry) for entry in SPEC["paths"][path]["post"]["parameters"]]
            query = [entry for entry in listed if entry["in"] == "query"]
            with self.subTest(path):
                self.assertCountEqual([entry["name"] for entry in query], options)
            for name, expected in options.items():
                hint = "expected:\n" + yaml.safe_dump(
                    expected, sort_keys=False, default_flow_style=None
                )
                with self.subTest(path=path, option=name):
                    entry: Any = next((entry for entry in query if entry["name"] == name), {})
                    self.assertTrue(
                        entry.get("description", "").startswith(expected["description"]), hint
                    )
                    schema = {
                        key: value
                        for key, value in entry["schema"].items()
                        if key not in ("format", "pattern")
                    }
                    self.assertEqual(schema, expected["schema"], hint)

    def test_every_component_is_used_and_every_reference_exists(self) -> None:
        components = {
            f"#/components/{kind}/{name}"
            for kind, named in SPEC["components"].items()
            for name in named
            if kind != "securitySchemes"
        }
        self.assertEqual(references(SPEC), components)

    def check(self, value: Any, schema: Any, where: str) -> None:
        """Stricter than JSON Schema: a field that the spec doesn't mention fails."""
        schema = resolved(schema)
        if value is None and schema.get("nullable"):
            return
        self.assertIn(type(value), TYPES[schema["type"]], where)
        self.assertIn(value, schema.get("enum", [value]), where)
        if isinstance(value, list):
            for element in value:
                self.check(element, schema["items"], where)
        if isinstance(value, dict):
            self.assertLessEqual(set(schema.get("required", [])), set(value), where)
            for name, field in value.items():
                inner = schema.get("properties", {}).get(name, schema.get("additionalProperties"))
                self.assertIsNotNone(inner, f"{where}.{name} isn't in the spec")
                self.check(field, inner, f"{where}.{name}")

    def test_reports_match_their_schema(self) -> None:
        jpeg = files.encoded(files.scene())
        tiny = files.encoded(files.scene(4, 4).convert("LA"), "PNG")
        cases: list[tuple[bytes, dict[str, str]]] = [
            (jpeg, {}),
            (jpeg, {"metrics": "full"}),
            (tiny, {"metrics": "full"}),
            (jpeg, {"lossless": "true", "metrics": "full"}),
            (tiny, {"codec": "webp", "metrics": "full"}),
            (tiny, {"codec": "avif"}),
            (tiny, {"codec": "auto"}),
            (jpeg, {"metrics": "none", "verify": "false"}),
        ]
        for upload, options in cases:
            with self.subTest(options):
                report = json.loads(compress(upload, response="json", **options).data)
                self.check(report, SPEC["components"]["schemas"]["Report"], "report")
