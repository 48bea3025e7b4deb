"""Results that do not come, devices that do not fit or do not run, and a service that is down."""

from types import SimpleNamespace

import pytest

from qdemde_lib.hardware import Record, session
from qdemde_lib.hardware.account import DeviceError
from tests.hardware.stand_in import CRN
from tests.hardware.trial import assert_complete, only_record

FIRST_RESULT = ("GET", "/job1/results")
FOR_EVER = 1000


def collected(folder):
    return [job.counts is not None for job in only_record(folder).jobs]


@pytest.fixture
def pauses(monkeypatch):
    """Let the session wait by its real schedule, on a clock that takes no time."""
    pauses = []
    monkeypatch.setattr(session, "FIRST_PAUSE", 1.0)
    monkeypatch.setattr(session, "time", SimpleNamespace(sleep=pauses.append))
    return pauses


# A job without a result


@pytest.mark.parametrize("status", [204, 404])
def test_a_finished_job_without_a_result_is_named_and_later_replaced(run, ibm, folder, status):
    ibm.mishaps[FIRST_RESULT], ibm.charges = [status] * FOR_EVER, {"job1": 20}
    with pytest.raises(DeviceError, match="job1 finished, but IBM gave no result"):
        run()
    assert collected(folder) == [False, True] and len(ibm.jobs) == 2

    assert_complete(run())
    (lost,) = only_record(folder).failures
    assert (lost["id"], lost["status"], lost["seconds"]) == ("job1", "NO_RESULT", 20)
    assert ibm.jobs["job3"]["cost"] == 80 - 20 - 3  # What is left after job1 and job2.


def test_a_result_that_comes_late_is_not_paid_for_again(run, ibm, folder):
    ibm.mishaps[FIRST_RESULT] = [204] * FOR_EVER
    with pytest.raises(DeviceError, match="no result"):
        run(job_size=None)
    ibm.mishaps[FIRST_RESULT] = [204]
    assert_complete(run())
    assert list(ibm.jobs) == ["job1"] and only_record(folder).failures == []


def test_a_failed_job_whose_result_is_missing_still_gives_its_reason(run, ibm, folder):
    ibm.next_states, ibm.mishaps[FIRST_RESULT] = ["Failed"], [404] * FOR_EVER
    with pytest.raises(DeviceError, match=r"job1 failed .*Control fault"):
        run()
    assert collected(folder) == [False, True]
    assert_complete(run())


@pytest.mark.parametrize(
    "request_, status",
    [(FIRST_RESULT, 403), (FIRST_RESULT, 500), (FIRST_RESULT, 200), (("GET", "/job1"), 400)],
)
def test_a_job_that_cannot_be_read_holds_up_no_other(run, ibm, folder, pauses, request_, status):
    run(wait=False)
    ibm.mishaps[request_] = [status] * FOR_EVER  # With 200, the body is not a result.
    with pytest.raises(DeviceError, match=r"job1.*The run is safe"):
        run()
    assert collected(folder) == [False, True]
    ibm.mishaps.clear()
    assert_complete(run())
    assert len(ibm.jobs) == 2


def test_nothing_is_submitted_while_a_job_is_in_doubt(run, ibm):
    ibm.mishaps["POST", "/jobs"] = [None, 403]
    with pytest.raises(DeviceError, match="submit a job"):
        run()
    ibm.mishaps["GET", "/job1"] = [400] * FOR_EVER
    with pytest.raises(DeviceError, match="look up job job1"):
        run()
    assert list(ibm.jobs) == ["job1"]


# Choosing a device


@pytest.mark.parametrize("budget, used", [(80, 0), (500, 520)])
def test_the_least_busy_device_that_fits_is_chosen(run, ibm, capsys, budget, used):
    ibm.queues["ibm_middle"] = 10
    ibm.slow, ibm.seconds_used = {"ibm_quiet"}, used  # There the run takes about 100 s.
    path = run(budget=budget, wait=False)
    assert Record.load(path).device == "ibm_middle"
    assert {job["backend"] for job in ibm.jobs.values()} == {"ibm_middle"}
    assert "Passed over ibm_quiet" in capsys.readouterr().out


def test_if_no_device_fits_the_refusal_names_the_lowest_cost(run, ibm):
    ibm.add_paid_instance()  # Its devices are never among the choices.
    ibm.slow = {"ibm_quiet"}
    with pytest.raises(DeviceError, match="10 s is over the budget of 8 s"):
        run(budget=8)
    assert not ibm.jobs
    run(budget=12, wait=False)
    assert {(job["backend"], job["crn"]) for job in ibm.jobs.values()} == {("ibm_busy", CRN)}


def test_a_named_device_is_not_exchanged_for_one_that_fits(run, ibm):
    ibm.slow = {"ibm_quiet"}
    with pytest.raises(DeviceError, match="over the budget"):
        run(device="ibm_quiet")
    assert not ibm.jobs


RESTING = [("listed_as", "paused"), ("reports", "maintenance"), ("reports", "offline")]


@pytest.mark.parametrize("source, state", RESTING)
def test_a_resting_device_is_passed_over_and_never_called_retired(run, ibm, source, state):
    getattr(ibm, source)["ibm_quiet"] = state
    assert run(dry_run=True).stem.endswith("ibm_busy")
    getattr(ibm, source)["ibm_busy"] = state
    with pytest.raises(DeviceError, match=rf"ibm_quiet \({state}\).*Try again later") as error:
        run()
    assert "retired" not in str(error.value) and not ibm.jobs


@pytest.mark.parametrize("source, state", [*RESTING, ("reports", "active")])
def test_a_notice_comes_before_a_job_goes_to_a_resting_device(run, ibm, source, state):
    getattr(ibm, source)["ibm_quiet"] = state
    said = []
    run(
        device="ibm_quiet", wait=False, job_size=None, say=lambda x: said.append((x, len(ibm.jobs)))
    )
    notices = [(state in line, n_jobs) for line, n_jobs in said if line.startswith("Notice")]
    assert notices == ([] if state == "active" else [(True, 0)])
    assert len(ibm.jobs) == 1


# An outage


@pytest.mark.parametrize("mishap", [503, 502, "cut"])
def test_a_short_outage_is_waited_out(run, ibm, pauses, capsys, mishap):
    ibm.mishaps["GET", "/job1"] = [mishap] * 12
    assert_complete(run(job_size=None))
    assert len(ibm.jobs) == 1 and not ibm.mishaps["GET", "/job1"]
    assert "does not answer. Trying again" in capsys.readouterr().out


def test_a_long_outage_is_waited_for_once_and_the_run_resumes(run, ibm, folder, pauses):
    ibm.mishaps = {("GET", f"/job{number}"): [503] * FOR_EVER for number in (1, 2)}
    with pytest.raises(DeviceError, match=r"30 minutes.*run is safe.*Repeat the same") as error:
        run()
    assert "127.0.0.1" not in str(error.value)
    assert 29 * 60 <= sum(pauses) <= 30 * 60
    ibm.mishaps.clear()
    assert_complete(run())
    assert len(ibm.jobs) == 2


def test_an_outage_is_not_taken_for_a_retired_device(run, ibm, pauses):
    ibm.mishaps["GET", "/backends"] = [503] * FOR_EVER
    with pytest.raises(DeviceError, match="has not answered for 30 minutes"):
        run(device="ibm_quiet")
