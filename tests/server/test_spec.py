"""Schemathesis sends every route sound and unsound requests, drawn from /openapi.json."""

import os

import pytest
from hypothesis import Phase, given, settings

from support.server import served
from support.waiting import wait_until
from tourwright.examples.town import town_stops

schemathesis = pytest.importorskip("schemathesis")
EXAMPLES = int(os.environ.get("TOURWRIGHT_FUZZ_EXAMPLES", 8))
CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
)


def examples_of(spec, operation):
    body = spec["paths"][operation.path][operation.method]["requestBody"]["content"]["application/json"]
    name = body["schema"].get("$ref", "").rpartition("/")[2]
    return spec["components"]["schemas"].get(name, {}).get("examples", [])


def test_no_request_gives_a_500_and_every_answer_fits_the_spec(tmp_path, caplog):
    schemathesis.checks.load_all_checks()
    checks, answered = [getattr(schemathesis.checks, name) for name in CHECKS], set()
    with served(tmp_path, refresh=0.5) as api:
        # Real ids let requests past the look-up, into the code behind it.
        stops = [stop | {"prize": 1} for stop in town_stops()[:4]]
        ids = {
            "trips": api.call("/trips", {"stops": town_stops()})["id"],
            "jobs": api.call("/jobs/front", {"stops": stops, "roads": True})["id"],
            "plans": api.call("/plans", {"name": "Monday", "content": "{}"})["id"],
        }
        wait_until(lambda: api.call(f"/jobs/{ids['jobs']}")["status"] == "done")
        spec, schema = (
            api.get("/openapi.json").json(),
            schemathesis.openapi.from_url(f"{api.base_url}/openapi.json"),
        )
        operations = [found.ok() for found in schema.get_all_operations()]

        def send(case):
            if "{id}" in case.path:
                case.path_parameters["id"] = ids[case.path.split("/")[2]]
            if case.path.endswith("/events"):
                case.query = {**(case.query or {}), "follow": "false"}
            response = case.call(timeout=120)
            case.validate_response(response, checks=checks)
            if response.status_code == 202:
                api.call(f"/jobs/{response.json()['id']}/cancel", {})
            if response.status_code < 300:
                answered.add(case.operation.label)

        for operation in sorted(operations, key=lambda operation: operation.path.endswith("/finish")):
            for body in operation.body:
                for example in examples_of(spec, operation):
                    send(operation.Case(body=example, media_type=body.media_type, path_parameters={}))
            for mode in schemathesis.GenerationMode:
                if mode.is_positive or operation.body or operation.query:
                    limited = settings(max_examples=EXAMPLES, phases=[Phase.generate])
                    limited(given(operation.as_strategy(generation_mode=mode))(send))()
    assert len(answered) > len(operations) / 2
    assert "a fault in Tourwright" not in caplog.text
