"""Nothing is spent that the user did not choose: the real client, against the stand-in."""

import json
import re
import socket
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import ASAPScheduleAnalysis
from qiskit_ibm_runtime import QiskitRuntimeService
from qiskit_ibm_runtime.api.session import RetrySession

from qdemde_lib.cli import main
from qdemde_lib.hardware import Record, account, cost, sending, session
from qdemde_lib.hardware.account import DeviceError
from tests.hardware.stand_in import CRN, INSTANCE, KEY, PAID, PAID_CRN, Instance, program_of
from tests.hardware.trial import POINTS, SETTINGS, assert_complete, only_record

SUBMISSION = ("POST", "/jobs")


@pytest.fixture
def save_account(ibm):
    url = ibm.environment()["QISKIT_IBM_URL"]
    return lambda instance=None, **more: QiskitRuntimeService.save_account(
        KEY, url, instance, **more
    )


def charged(ibm):
    return {job["crn"] for job in ibm.jobs.values()}


def complete_all(ibm):
    for id in ibm.live_jobs():
        ibm.jobs[id]["state"] = "Completed"


def test_every_connection_goes_to_the_stand_in(run, ibm, monkeypatch):
    guard, addresses = socket.getaddrinfo, set()

    def noting(host, port, *args):
        addresses.add((host, port))
        return guard(host, port, *args)

    monkeypatch.setattr(socket, "getaddrinfo", noting)
    run(job_size=None)
    assert addresses == {("127.0.0.1", ibm.server_port)}
    assert {"/identity/token", "/v3/resources/search", "/open"} <= {p for _, p in ibm.requests}


# Which instance pays


@pytest.mark.parametrize("named", [None, "auto"])
def test_the_free_instance_pays_and_is_announced_first(run, ibm, monkeypatch, named):
    ibm.add_paid_instance()
    if named:
        monkeypatch.setenv("QISKIT_IBM_INSTANCE", named)
    said = []
    path = run(say=lambda line: said.append((line, len(ibm.jobs))))
    assert charged(ibm) == {CRN} and Record.load(path).device == "ibm_quiet"
    assert (f"Instance to be charged: '{INSTANCE}' (open plan, free).", 0) in said
    assert INSTANCE not in path.read_text()


def test_a_device_of_an_unnamed_paid_instance_is_refused(run, ibm, monkeypatch, capsys):
    ibm.add_paid_instance()
    with pytest.raises(DeviceError, match=f"ibm_premium.*QISKIT_IBM_INSTANCE to '{PAID}'"):
        run(device="ibm_premium")
    assert not ibm.jobs
    monkeypatch.setenv("QISKIT_IBM_INSTANCE", PAID)
    run(device="ibm_premium", wait=False)
    assert charged(ibm) == {PAID_CRN}
    assert f"'{PAID}' (pay-as-you-go plan, paid)" in capsys.readouterr().out


@pytest.mark.parametrize("plan", ["paygo", "withdrawn from the catalogue"])
def test_the_only_instance_is_not_used_unless_it_is_known_to_be_free(run, ibm, plan):
    ibm.instances[CRN].plan = plan
    with pytest.raises(DeviceError, match=f"no free one.*QISKIT_IBM_INSTANCE to '{INSTANCE}'"):
        run()
    assert not ibm.jobs


@pytest.mark.parametrize("key_is_saved", [True, False])
@pytest.mark.parametrize(
    "variable, saved, payer",
    [
        (PAID, None, PAID_CRN),
        (None, PAID_CRN, PAID_CRN),
        (CRN, PAID, CRN),
        (PAID, "deleted since", PAID_CRN),
        ("auto", PAID, CRN),
    ],
)
def test_the_variable_wins_over_the_saved_instance(
    run, ibm, monkeypatch, save_account, key_is_saved, variable, saved, payer
):
    ibm.add_paid_instance()
    save_account(saved)
    if key_is_saved:
        monkeypatch.delenv("QISKIT_IBM_TOKEN")
    if variable:
        monkeypatch.setenv("QISKIT_IBM_INSTANCE", variable)
    run(wait=False, job_size=None)
    assert charged(ibm) == {payer}


def test_a_saved_instance_of_another_key_is_not_passed_over(run, ibm, save_account):
    save_account("Of my old account")
    with pytest.raises(DeviceError, match="cannot reach the saved instance"):
        run()
    assert not ibm.jobs


@pytest.mark.parametrize(
    "preference", [{"plans_preference": ["pay-as-you-go"]}, {"region": "eu-de"}]
)
def test_a_saved_preference_narrows_the_choice_and_names_nothing(
    run, ibm, monkeypatch, save_account, preference
):
    ibm.instances[PAID_CRN.replace("us-east", "eu-de")] = Instance(PAID, "paygo", ibm.queues)
    save_account(**preference)
    monkeypatch.delenv("QISKIT_IBM_TOKEN")
    with pytest.raises(DeviceError, match="no free one"):
        run()
    assert not ibm.jobs


def test_a_name_that_a_free_and_a_paid_instance_share_means_the_free_one(run, ibm, monkeypatch):
    ibm.add_paid_instance(INSTANCE)
    monkeypatch.setenv("QISKIT_IBM_INSTANCE", INSTANCE)
    run(wait=False, job_size=None)
    assert charged(ibm) == {CRN}
    ibm.instances[CRN].plan = "paygo"
    with pytest.raises(DeviceError, match="give the CRN"):
        run(POINTS + 1)


def test_a_paid_run_is_collected_unnamed_but_goes_no_further(run, ibm, monkeypatch, folder):
    ibm.add_paid_instance()
    monkeypatch.setenv("QISKIT_IBM_INSTANCE", PAID)
    ibm.next_states = ["Completed", "Failed"]
    run(wait=False)
    monkeypatch.delenv("QISKIT_IBM_INSTANCE")
    with pytest.raises(DeviceError, match="job2 failed"):
        run()
    with pytest.raises(DeviceError, match="QISKIT_IBM_INSTANCE"):
        run()
    assert len(only_record(folder).unfinished()) == 1 and len(ibm.jobs) == 2


# The estimate and the quota


def estimate(run, **options):
    said = []
    run(settings=SETTINGS._replace(shots=10**5), dry_run=True, say=said.append, **options)
    return int(re.search(r"about (\d+) s", " ".join(said))[1])


def test_a_slow_device_is_estimated_by_its_own_delay(ibm, command, capsys):
    ibm.configuration = {"default_rep_delay": 4000, "rep_delay_range": [0, 5000]}
    assert main(command()) == 1
    seconds = int(re.search(r"Refused: (\d+) s is over the budget", capsys.readouterr().err)[1])
    assert 2 + 500_000 * 4e-3 < seconds < 2 + 500_000 * 4.05e-3
    assert not ibm.jobs


def test_the_estimate_follows_the_length_of_the_circuit(run, ibm):
    ibm.gate_stretch = 50
    ibm.instances[CRN].usage = {"usage_limit_seconds": 10**4}
    seconds = estimate(run, job_size=None, budget=10**4)
    run(job_size=None, wait=False)
    # Qiskit's scheduler is the oracle for the length of the circuit that was really sent.
    target = QiskitRuntimeService(instance=CRN).backend("ibm_quiet").target
    scheduler = PassManager(ASAPScheduleAnalysis(target=target))
    scheduler.run(program_of(ibm.jobs["job1"]["params"]).items[0].circuit)
    length = max(scheduler.property_set["node_start_time"].values()) * target.dt
    assert length > 100e-6
    assert seconds == pytest.approx(2 + 6 * 10**5 * (250e-6 + length), abs=2)


@pytest.mark.parametrize(
    "usage", [{"usage_limit_reached": True}, {"usage_limit_ru": 5, "usage_consumed_ru": 5}]
)
@pytest.mark.parametrize("instance", [CRN, PAID_CRN])
def test_a_plan_at_its_limit_is_refused(run, ibm, monkeypatch, instance, usage):
    ibm.add_paid_instance()
    ibm.instances[instance].usage = usage
    if instance == PAID_CRN:
        monkeypatch.setenv("QISKIT_IBM_INSTANCE", PAID)
    with pytest.raises(DeviceError, match="reached its usage limit"):
        run()
    assert not ibm.jobs


def test_a_second_free_instance_serves_when_the_first_is_spent(run, ibm):
    ibm.instances[CRN].usage = {"usage_limit_reached": True}
    ibm.instances[other := CRN.replace("1nstance", "0ther")] = Instance("B", "open", ibm.queues)
    run(wait=False, job_size=None)
    assert charged(ibm) == {other}


def test_the_quota_must_also_cover_the_jobs_in_the_queue(run, ibm):
    ibm.next_states, ibm.mishaps[SUBMISSION] = ["Queued"], [None, 403]
    with pytest.raises(DeviceError, match="submit a job"):
        run()
    ibm.seconds_used = 592  # Each job needs about 5 s.
    with pytest.raises(DeviceError, match="only 8 s left, and jobs already sent need 5 s"):
        run()


def test_a_job_that_ibm_would_stop_is_not_sent(run, ibm):
    ibm.configuration = {"default_rep_delay": 4000}
    with pytest.raises(DeviceError, match=r"stops it at 10800 s.*--job-size"):
        run(settings=SETTINGS._replace(shots=10**6), job_size=None, budget=10**5)


# The budget


@pytest.mark.parametrize("state", ["Failed", "Cancelled"])
def test_the_budget_counts_a_lost_job(run, ibm, folder, state):
    ibm.next_states, ibm.charges = [state], {"job1": 39, "job2": 38}
    with pytest.raises(DeviceError, match="job1"):
        run()
    assert only_record(folder).failures[0]["seconds"] == 39
    with pytest.raises(DeviceError, match="82 s is over the budget of 80 s"):
        run()
    assert_complete(run(budget=100))
    assert ibm.jobs["job3"]["cost"] == 100 - 39 - 38


def test_a_pending_charge_counts_as_a_whole_job_until_it_is_known(run, ibm):
    ibm.next_states, ibm.charges = ["Failed"], {"job1": None}
    with pytest.raises(DeviceError, match="job1 failed"):
        run(job_size=None, budget=12)
    with pytest.raises(DeviceError, match="over the budget"):
        run(budget=12)
    ibm.charges["job1"] = 0
    assert_complete(run(budget=12))


def test_the_time_limits_of_live_jobs_never_add_up_to_more_than_the_budget(run, ibm):
    ibm.next_states, ibm.charges = ["Failed", "Queued"], {"job1": 30}
    run(wait=False)
    with pytest.raises(DeviceError, match="job1 failed"):
        run(wait=False)
    run(wait=False)
    assert 30 + ibm.jobs["job2"]["cost"] + ibm.jobs["job3"]["cost"] == 80


@given(st.lists(st.floats(2, 3000), min_size=1, max_size=9), st.floats(-10, 10**5))
def test_time_limits_cover_the_estimates_and_fit_the_room(estimates, room):
    limits = cost.time_limits(estimates, room)
    if limits is None:
        assert room < sum(estimates) + len(estimates)
    else:
        assert sum(limits) <= room and np.all(np.array(limits) >= estimates)


# A service that is busy, or whose reply is lost


@pytest.mark.parametrize(
    "request_",
    [SUBMISSION, *(("GET", end) for end in ("/job1", "/results", "/backends", "/usage", "/jobs"))],
)
def test_too_many_requests_means_wait_and_go_on(run, ibm, request_):
    ibm.mishaps[request_] = [429] * 7  # More than the client's own five tries.
    assert_complete(run(job_size=None))
    assert len(ibm.jobs) == 1 and not ibm.mishaps[request_]


def test_the_pause_is_the_one_asked_for_and_patience_ends(run, ibm, monkeypatch):
    pauses = []
    monkeypatch.setattr(session, "time", SimpleNamespace(sleep=pauses.append))
    ibm.mishaps[SUBMISSION], ibm.retry_after = [429] * 4, "600"
    with pytest.raises(DeviceError, match="429"):
        run(job_size=None)
    assert pauses == [600] * 3
    assert_complete(run())
    assert len(ibm.jobs) == 1


@pytest.mark.parametrize("mishaps", [["lost"], ["cut"], [502], [503, "lost"], ["lost", "lost"]])
def test_a_lost_reply_leaves_one_job_for_each_part(run, ibm, mishaps):
    ibm.mishaps[SUBMISSION] = list(mishaps)
    path = run()
    assert_complete(path)
    assert [job.id for job in Record.load(path).jobs] == list(ibm.jobs) == ["job1", "job2"]


def test_the_client_alone_does_pay_twice(run, ibm, monkeypatch):
    def plain_session(say, patience, **rest):
        return RetrySession(**rest)

    monkeypatch.setattr(account, "CarefulSession", plain_session)
    ibm.mishaps[SUBMISSION] = ["lost"]
    run(wait=False, job_size=None)
    assert ibm.live_jobs() == ["job1", "job2"]


def test_a_service_that_stays_down_ends_the_sitting(run, ibm):
    ibm.mishaps[SUBMISSION] = [502] * sending.SENDINGS
    with pytest.raises(DeviceError, match="Repeat the command later"):
        run(job_size=None)
    assert_complete(run())
    assert len(ibm.jobs) == 1


def test_a_copy_that_surfaces_late_is_cancelled_and_counted(run, ibm, folder):
    ibm.next_states, ibm.unlisted = ["Queued", "Queued"], {"job1"}
    ibm.mishaps[SUBMISSION] = ["lost"]
    run(wait=False, job_size=None)
    ibm.unlisted.clear()
    run(dry_run=True)
    assert ibm.live_jobs() == ["job1", "job2"]
    ibm.jobs["job1"]["state"] = "Running"
    run(wait=False)
    assert ibm.live_jobs() == ["job1"]
    complete_all(ibm)
    assert_complete(run())
    (copy,) = only_record(folder).failures
    assert (copy["id"], copy["status"], copy["seconds"]) == ("job2", "DUPLICATE", 3)


def test_a_restart_waits_for_a_job_that_is_listed_late(run, ibm):
    ibm.mishaps, ibm.unlisted = {SUBMISSION: ["lost"], ("GET", "/jobs"): [400]}, {"job1"}
    with pytest.raises(DeviceError, match="look up job"):
        run(job_size=None)
    answer = ibm.answer

    def list_it_after_one_search(method, path, *rest):
        reply = answer(method, path, *rest)
        if path.endswith("/jobs"):
            ibm.unlisted.clear()
        return reply

    ibm.answer = list_it_after_one_search
    run(wait=False)
    assert list(ibm.jobs) == ["job1"]


def test_a_job_with_no_id_is_found_on_whichever_instance_took_it(run, ibm, monkeypatch):
    ibm.add_paid_instance()
    monkeypatch.setenv("QISKIT_IBM_INSTANCE", PAID)
    ibm.mishaps = {SUBMISSION: ["lost"], ("GET", "/jobs"): [400]}
    with pytest.raises(DeviceError, match="look up job"):
        run(job_size=None, device="ibm_quiet")
    monkeypatch.setenv("QISKIT_IBM_INSTANCE", INSTANCE)
    assert_complete(run())
    assert len(ibm.jobs) == 1


# A device or an input that has changed


@pytest.mark.parametrize("flags", [[], ["--device", "ibm_quiet"]])
def test_a_retired_device_is_collected_and_printed(ibm, command, capsys, monkeypatch, flags):
    arguments = command("--shots", "20", "--readout", "weighted", *flags)
    assert main([*arguments, "--no-wait"]) == 0
    del ibm.queues["ibm_quiet"]
    assert main(arguments) == 0
    table = capsys.readouterr().out.partition("Features")[2]
    assert "ibm_quiet" in table and len(ibm.jobs) == 1

    ibm.requests.clear()
    monkeypatch.delenv("QISKIT_IBM_TOKEN")
    assert main(arguments) == 0
    assert capsys.readouterr().out.endswith(table) and not ibm.requests


def test_what_a_retired_device_never_ran_goes_to_no_other(run, ibm, folder):
    ibm.mishaps[SUBMISSION] = [None, 403]
    with pytest.raises(DeviceError, match="submit a job"):
        run()
    del ibm.queues["ibm_quiet"]
    with pytest.raises(DeviceError, match=r"ibm_quiet.*retired"):
        run()
    assert len(only_record(folder).unfinished()) == 1 == len(ibm.jobs)


def test_inputs_that_differ_in_their_last_digits_are_not_paid_for_again(run, ibm):
    settings = SETTINGS._replace(readout="weighted", mitigate=True)
    path = run(settings=settings, wait=False, job_size=None)
    assert run(POINTS + 1e-7, settings) == path
    assert_complete(path)
    assert len(ibm.jobs) == 1


def test_a_mock_device_is_not_recorded_as_a_real_one(run, ibm):
    ibm.queues["mock_quiet"] = 0
    assert json.loads(run(device="mock_quiet", job_size=None).read_text())["emulated"]
