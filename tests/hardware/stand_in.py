"""IBM Quantum's HTTP interface on loopback, as far as the real client needs it for a run.

The routes and payloads follow the source of qiskit-ibm-runtime. Its devices have the calibration
of a fake, and its jobs run the circuits that were really sent, without noise. Wherever a message
could quote the key or the instance, it does, so that the tests can look for leaks.
"""

import base64
import json
import socket
import time
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import parse_qs, urlsplit

import numpy as np
from ibm_quantum_schemas.common.tensor import CompressedTensorModel
from qiskit_aer.primitives import SamplerV2
from qiskit_ibm_runtime.fake_provider import FakeOslo
from qiskit_ibm_runtime.quantum_program.params_converters import QUANTUM_PROGRAM_PARAMS_CONVERTERS

KEY = "stand-in-key-5f1c9a"
INSTANCE = "Private Lab Instance"
CRN = "crn:v1:bluemix:public:quantum-computing:us-east:a/acc0unt:1nstance::"
PAID = "Company Instance"
PAID_CRN = CRN.replace("1nstance", "pa1d")
PLANS = {"open": ("Open", "Free"), "paygo": ("Pay-As-You-Go", "Paygo")}
resolve = socket.getaddrinfo


def loopback_only(host, *args, **kwargs):
    """Replaces ``socket.getaddrinfo``. The client swallows an Exception, but not this."""
    if host != "127.0.0.1":
        raise SystemExit(f"The client tried to reach {host}.")
    return resolve(host, *args, **kwargs)


@dataclass
class Instance:
    name: str
    plan: str
    queues: dict
    usage: dict = field(default_factory=dict)


class StandIn(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.queues = {"ibm_busy": 40, "ibm_quiet": 2}
        self.instances = {CRN: Instance(INSTANCE, "open", self.queues)}
        self.configuration = {}  # What differs from the fake's.
        self.slow = set()  # Devices that pause for 4 ms between two shots.
        self.listed_as = {}  # A device's status in the list of devices, if it is not "online".
        self.reports = {}  # The status that a device itself reports, if it is not "active".
        self.gate_stretch = 1
        self.jobs = {}
        self.requests = []
        self.next_states = []  # The state in which each new job stays. The default is Completed.
        self.charges = {}  # Seconds by job id, or None while they are pending. The default is 3.
        self.unlisted = set()  # Jobs that a search does not show yet.
        self.seconds_used = 0
        self.on_submission = lambda: True  # Say whether the job is accepted.
        # For a method and a path's end, what befalls the next requests: a status in place of the
        # work, or "lost" or "cut" for work that is done and then answered by 502 or not at all.
        self.mishaps = {}
        self.retry_after = None
        Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def add_paid_instance(self, name=PAID):
        queues = {"ibm_quiet": 2, "ibm_premium": 0}
        self.instances = {PAID_CRN: Instance(name, "paygo", queues)} | self.instances

    def live_jobs(self):
        return [id for id, job in self.jobs.items() if job["state"] != "Cancelled"]

    def mishap(self, method, path):
        for (verb, ending), coming in self.mishaps.items():
            if verb == method and path.endswith(ending) and coming:
                return coming.pop(0)
        return None

    def environment(self):
        url = f"http://127.0.0.1:{self.server_port}"
        return {
            # The client derives hosts from this address, unless it has "experimental" in it.
            "QISKIT_IBM_URL": f"{url}/experimental",
            "IAM_URL": url,
            "GLOBAL_SEARCH_URL": url,
            "GLOBAL_CATALOG_URL": url,
            "no_proxy": "127.0.0.1",
        }

    def answer(self, method, path, query, body, crn):
        instance = self.instances.get(crn)
        jobs = {id: job for id, job in self.jobs.items() if job["crn"] == crn}
        match method, *path.removeprefix("/experimental").strip("/").split("/"):
            case "POST", "v3", "resources", "search":
                shared = {"tags": [], "doc": {"extensions": {"allocated": True}}}
                items = [
                    shared | {"crn": crn, "name": i.name, "service_plan_unique_id": i.plan}
                    for crn, i in self.instances.items()
                ]
                return 200, {"items": items}
            case "GET", plan if plan in PLANS:
                name, pricing = PLANS[plan]
                overview = {"overview_ui": {"en": {"display_name": name}}}
                return 200, overview | {"metadata": {"pricing": {"type": pricing}}}
            case "GET", "instances", "usage":
                limit = {"usage_limit_seconds": 600} if instance.plan == "open" else {}
                return 200, limit | {"usage_consumed_seconds": self.seconds_used} | instance.usage
            case "GET", "backends":
                devices = [
                    {"name": name, "qubits": 7, "queue_length": queue}
                    | {"status": {"name": self.listed_as.get(name, "online")}}
                    | ({"class": "mock"} if name.startswith("mock") else {})
                    for name, queue in instance.queues.items()
                ]
                return 200, {"devices": devices}
            case "GET", "backends", name, part if name in instance.queues:
                return 200, self.device(name, part, instance.queues[name])
            case "POST", "jobs":
                return self.submit(json.loads(body) | {"crn": crn})
            case "GET", "jobs":
                found = [
                    self.describe(id)
                    for id, job in jobs.items()
                    if job["tags"] == query["tags"] and id not in self.unlisted
                ]
                return 200, {"jobs": found, "count": len(found)}
            case "GET", "jobs", id if id in jobs:
                return 200, self.describe(id)
            case "GET", "jobs", id, "results" if id in jobs:
                return 200, execute(jobs[id]["params"]) if jobs[id]["state"] == "Completed" else {}
            case "GET", "jobs", id, "metrics" if id in jobs:
                seconds = self.charges.get(id, 3)
                status = "pending" if seconds is None else "complete"
                return 200, {"usage": {"status": status, "qpu_charge_time_seconds": seconds or 0}}
            case "POST", "jobs", id, "cancel" if id in jobs:
                jobs[id]["state"] = "Cancelled"
                return 200, {}
        return 404, {"errors": [{"message": f"{path} was not found in {CRN}"}]}

    def device(self, name, part, queue):
        if part == "status":
            status = self.reports.get(name, "active")
            return {"state": status != "offline", "status": status, "length_queue": queue}
        file = FakeOslo.conf_filename if part == "configuration" else FakeOslo.props_filename
        found = json.loads(Path(FakeOslo.dirname, file).read_text()) | {"backend_name": name}
        if part == "configuration":
            delay = {"default_rep_delay": 4000} if name in self.slow else {}
            return found | delay | self.configuration
        for figure in (figure for gate in found["gates"] for figure in gate["parameters"]):
            figure["value"] *= self.gate_stretch if figure["name"] == "gate_length" else 1
        return found

    def submit(self, request):
        if not self.on_submission():
            return 403, {"errors": [{"message": f"{KEY} may not use {INSTANCE}, at {CRN}"}]}
        id = f"job{len(self.jobs) + 1}"
        state = self.next_states.pop(0) if self.next_states else "Completed"
        self.jobs[id] = request | {"state": state}
        return 200, {"id": id, "backend": request["backend"]}

    def describe(self, id):
        job = self.jobs[id]
        state = {"status": job["state"]}
        if job["state"] == "Failed":
            state |= {"reason": f"Control fault on {INSTANCE} ({CRN})", "reason_code": 9999}
        program = {"id": job["program_id"]}
        return {"id": id, "backend": job["backend"], "program": program, "state": state}


class Handler(BaseHTTPRequestHandler):
    def respond(self):
        url = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.server.requests.append((self.command, url.path))
        mishap = self.server.mishap(self.command, url.path)
        if isinstance(mishap, int):
            status, reply = mishap, {"errors": [{"message": "Not now."}]}
        elif url.path == "/identity/token":
            status, reply = sign_in(parse_qs(body)["apikey"][0])
        elif not self.headers.get("Authorization", "").startswith("Bearer eyJ"):
            status, reply = 401, {"errors": [{"message": self.headers.get("Authorization")}]}
        else:
            request = self.command, url.path, parse_qs(url.query), body
            status, reply = self.server.answer(*request, self.headers.get("Service-CRN"))
        if mishap == "cut":
            return
        if mishap == "lost":
            status, reply = 502, {}
        self.send_response(status)
        if status == 429 and self.server.retry_after:
            self.send_header("Retry-After", self.server.retry_after)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        if status != 204:
            self.wfile.write(json.dumps(reply).encode())

    do_GET = do_POST = respond

    def log_message(self, *_):
        """Keep standard error for the program under test."""


def sign_in(key):
    if key != KEY:
        return 400, {"errorCode": "BXNIM0415E", "errorMessage": f"The API key {key} is unknown."}
    now = int(time.time())
    parts = [{"alg": "RS256"}, {"iat": now, "exp": now + 3600}, "unsigned"]
    encoded = [base64.urlsafe_b64encode(json.dumps(part).encode()).decode() for part in parts]
    return 200, {"access_token": ".".join(part.rstrip("=") for part in encoded)}


def program_of(params):
    converter = QUANTUM_PROGRAM_PARAMS_CONVERTERS[params["schema_version"]]
    return converter.decoder(converter.model.model_validate(params))[0]


def execute(params):
    program = program_of(params)
    pubs = [(item.circuit, item.circuit_arguments) for item in program.items]
    data = []
    for result in SamplerV2(seed=0).run(pubs, shots=program.shots).result():
        bits = np.ascontiguousarray(result.data.outcome.to_bool_array(order="little"))
        tensor = CompressedTensorModel.from_numpy(bits).model_dump(mode="json")
        data.append({"results": {"outcome": tensor}, "metadata": {}})
    echoed = {key: params["quantum_program"][key] for key in ("passthrough_data", "semantic_role")}
    return {"schema_version": "v2.0", "data": data, "metadata": {"chunk_timing": []}} | echoed
