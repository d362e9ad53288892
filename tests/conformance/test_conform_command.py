"""`stgen conform` with real processes, well and badly behaved."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
import time
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from stgen.conformance.adapter import answer
from support import STGEN, not_on_windows

GREET = "import os, sys, time\ninput(); print('ok 1', flush=True)\n"
PRESET = "conform --case preset/1001-507"
RIGHT = "input(); print('ok 14:1,1:1x493', flush=True)\n"
TABLE = """
import sys
from stgen.conformance.cases import published_cases
table = {c.request: c.reply for c in published_cases() if c.part == "extraction"}
table["hello 1"] = "ok 1"
for line in sys.stdin: print(table.get(line[:-1], "skip"), flush=True)
"""
SKIPPER = GREET + "for _ in sys.stdin: print('skip', flush=True)"
KILLED = "exited with status 9" if sys.platform == "win32" else "killed by signal 9"
WRONG = GREET + "for _ in sys.stdin: print('ok 0:', flush=True)"


def python(source):
    return "--", sys.executable, "-c", source


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


@pytest.mark.clause("P.4")
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("", "exited with status 0 without a reply"),
        ("while True: print(input(), flush=True)", "expected 'ok 1'"),
        ("print('ok 2')", "expected 'ok 1'"),
        (GREET + "sys.exit('out of cheese')", "exited with status 1"),
        (GREET + "os.kill(os.getpid(), 9)", KILLED),
        (GREET + "os.close(1); time.sleep(60)", "closed its output"),
        (GREET + "while True: print('x' * 999, end='')", "more than 1048576 bytes"),
        (GREET + "while True: print('debug')", "starts with ok, error or skip"),
        (GREET + "os.write(1, b'\\xff\\x1b[2J\\0\\n')", "starts with ok, error or skip"),
        (GREET + RIGHT + "sys.exit(3)", "status 3 at the end"),
        (GREET + RIGHT + "print('ok')", "more lines"),
        (GREET + RIGHT + "time.sleep(60)", "did not exit"),
    ],
)
def test_faults_fail_clearly(stgen_command, source, cause):
    done = stgen_command(f"{PRESET} --junit report.xml", *python(source))
    assert done.status == 1 and cause in done.out and cause in done.err
    assert done.err.count("\n") == 1 and "\x1b" not in done.out + done.err
    assert ("out of cheese" in source) == ("  out of cheese\n" in done.out)
    suite = ET.parse("report.xml").getroot()
    assert {suite.get("errors"), suite.get("failures")} == {"0", "1"}


@pytest.mark.parametrize("work", ["time.sleep(60)", "while True: sys.stderr.write('x' * 9999)"])
def test_a_hang_ends_at_the_time_limit(stgen_command, work):
    done = stgen_command(f"{PRESET} --timeout 1", *python(GREET + work))
    assert done.status == 1 and "no reply within 1 s" in done.err and len(done.out) < 4000


@pytest.mark.skipif(sys.platform != "linux", reason="looks for processes in /proc")
@pytest.mark.parametrize("ending", ["time limit", "SIGTERM"])
def test_no_process_is_left_behind(tmp_path, ending):
    pids = tmp_path / "pids"
    script = f"sleep 300 & echo $$ $! > {pids}.new; mv {pids}.new {pids}; wait"
    timeout = "1" if ending == "time limit" else "100"
    command = [*STGEN, "conform", "--timeout", timeout, "--", "sh", "-c", script]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as runner:
        wait_until(pids.exists)
        if ending == "SIGTERM":
            runner.send_signal(signal.SIGTERM)
    assert runner.returncode != 0
    wait_until(lambda: all(map(is_gone, pids.read_text().split())))


def test_a_missing_adapter_is_bad_input_and_no_shell_is_involved(stgen_command):
    stgen_command("conform --", "touch made; true").assert_refused("cannot start the adapter")
    assert not Path("made").exists()


@pytest.mark.clause("P.1")
def test_crlf_is_fine(stgen_command):
    source = "import os\nfor r in b'ok 1', b'ok 14:1,1:1x493': input(); os.write(1, r + b'\\r\\n')"
    done = stgen_command(PRESET, *python(source))
    assert done.status == 0 and "level reached: none (cases were filtered)" in done.out


def test_a_failure_is_explained_and_its_rerun_command_repeats_it(stgen_command):
    adapter = python(
        GREET + "for _ in sys.stdin: print('ok 1:80 <&>,9 1 1', flush=True) # $(x) 'q'"
    )
    done = stgen_command("conform --random 4 --seed=-x --case random/4 --junit r.xml", *adapter)
    for part in (
        "FAIL random/4",
        "clauses:  5.4",
        "diverges at step 1",
        "received: <&>",
        "expected:",
    ):
        assert part in done.out
    assert "received: <&>" in ET.parse("r.xml").find("testcase/failure").text
    case = json.loads(stgen_command("conform --json --case decode/example", *adapter).out)["cases"][
        0
    ]
    assert (case["status"], case["step"], case["expected"]) == ("failed", 1, "2")
    assert shlex.split(case["rerun"]) == ["stgen", "conform", "--case", "decode/example", *adapter]
    again = stgen_command("conform --random 4 --seed=-x --case random/4 --json", *adapter)
    rerun = shlex.split(json.loads(again.out)["cases"][0]["rerun"])
    assert stgen_command("", *rerun[1:]).out == done.out


def test_junit_fails_whenever_the_run_does(stgen_command):
    assert stgen_command("conform --case theorem1 --junit r.xml", *python(SKIPPER)).status == 1
    assert "skipped every case" in ET.parse("r.xml").find("testcase/failure").get("message")


@not_on_windows("has sh read the command")
def test_the_rerun_command_keeps_the_options_and_every_byte_of_the_arguments(stgen_command):
    options = "--level extraction --timeout 77.5 --case size/9-7 --require sizes"
    odd = "a\tb", "it's\n", "\x1b[2J\r", "\udcff", "$(x) \\t", ""
    done = stgen_command(f"conform {options} --junit r.xml", *python(WRONG), *odd)
    rerun = done.out.partition("  rerun:    stgen ")[2].partition("\n\nsizes:")[0]
    assert "\x1b" not in done.out and rerun in ET.parse("r.xml").find("testcase/failure").text
    words = subprocess.run(["sh", "-c", f"printf '%s\\0' {rerun}"], capture_output=True).stdout
    expected = ["conform", *options.split(), *python(WRONG), *odd, ""]
    assert os.fsdecode(words).split("\0") == expected


def test_a_case_of_a_sequence_is_rerun_with_the_others(stgen_command):
    done = stgen_command("conform --case extract/pair/seed/2", *python(WRONG))
    assert "--case extract/pair/seed --" in done.out


@pytest.mark.parametrize(
    ("case", "shown"),
    [
        ("matrix/example", "stream_start = 61826113"),
        ("digest/1001-507", "stream_input = 737467656e"),
        ("reveal/short", "header = 01"),
        ("reveal/longest", "block_sizes = 480,120 2000,1600 "),
        ("reveal-any/short", "runs = P=357,c=1,r=24,n=357 P=1643,c=1,r=40,n=1643"),
        ("guided-decode/example", "table_2 = 0 2 1 3 255"),
        ("decode/example", "L_3 = 000000001100 000010000000 001010000000"),
    ],
)
def test_a_failure_shows_the_working_values(stgen_command, case, shown):
    assert f"working:  {shown}" in stgen_command(f"conform --case {case}", *python(WRONG)).out


def test_a_failed_exit_forfeits_the_level(stgen_command):
    done = stgen_command("conform --level extraction", *python(TABLE + "sys.exit(3)"))
    assert done.status == 1 and "level reached: none" in done.out


def test_levels_and_required_parts(stgen_command):
    done = stgen_command("conform --junit r.xml", *python(SKIPPER))
    assert (
        done.status == 1 and "level reached: none" in done.out and "a skip is no pass" in done.err
    )
    assert int(ET.parse("r.xml").getroot().get("failures")) > 200
    partial = python(GREET + RIGHT + "input(); print('skip')")
    assert stgen_command(f"{PRESET} --case theorem1/none", *partial).status == 0
    assert stgen_command(f"{PRESET} --case theorem1/none --require theorem1", *partial).status == 1
    done = stgen_command("conform --level extraction --json", *python(TABLE))
    assert (done.status, json.loads(done.out)["level"]) == (0, "extraction")


def test_a_crash_fails_its_case_and_the_run_goes_on(stgen_command):
    source = TABLE.replace("print(table", "'1001-507' in line and sys.exit('ouch'); print(table")
    done = stgen_command("conform --case preset", *python(source))
    assert done.status == 1 and "FAIL: 11 passed, 1 failed\n" in done.out
    assert "FAIL preset/1001-507" in done.out and "  ouch\n" in done.out


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_known_failures(stgen_command, encoding):
    line = f"{PRESET} --known-failures known --junit r.xml"
    Path("known").write_bytes("# why\r\n\r\n Preset/1001-507 # too\r\nsize/9-7".encode(encoding))
    done = stgen_command(line, *python(WRONG))
    assert done.status == 0 and "PASS: 1 known failure\n" in done.out
    assert ET.parse("r.xml").find("testcase/skipped").get("message") == "known failure"
    done = stgen_command(line, *python(GREET + RIGHT))
    assert done.status == 1 and "take it off the list" in done.out
    assert "--known-failures=known --case preset/1001-507" in done.out
    Path("known").write_text("size/9-7\nsize/nine\n")
    stgen_command(line, *python(WRONG)).assert_refused("known, line 2", "size/nine")


def test_one_part_is_run_and_judged_alone(stgen_command):
    done = stgen_command("conform --part extraction", *python(TABLE))
    assert done.status == 0 and re.fullmatch(
        r"extraction: +(\d+) passed\nparts complete: extraction\nPASS: \1 passed\n", done.out
    )
    assert stgen_command("conform --part extraction --part sizes", *python(TABLE)).status == 1


@pytest.mark.parametrize(("part", "count"), [("bare", 30), ("syntax", 0)])
def test_random_cases_are_drawn_for_the_part(stgen_command, part, count):
    assert stgen_command(f"conform --list --part {part} --random 30").out.count("random/") == count


@pytest.mark.clause("P.5")
@pytest.mark.parametrize(
    ("options", "parts"),
    [
        ("--case invalid/extract", {"extraction"}),
        ("--case invalid/extract --require syntax", {"extraction", "syntax"}),
        ("--case invalid/extract --part syntax", {"syntax"}),
        ("--case invalid/hello-2 --case size", {"syntax", "sizes"}),
        ("--case invalid/hide/encoding-1 --require sender", {"syntax"}),
        ("--case size --flag form", {"syntax"}),
    ],
)
def test_syntax_runs_only_when_it_is_asked_for(stgen_command, options, parts):
    listed = json.loads(stgen_command(f"conform --list --json {options}").out)
    assert {case["part"] for case in listed} == parts


def test_what_the_filters_leave_out_is_counted_and_an_idle_skip_only_warns(stgen_command):
    line = "conform --part extraction --skip preset --skip presett"
    done = stgen_command(line, *python(TABLE))
    assert (done.status, done.err) == (0, "stgen: warning: --skip presett matches no case\n")
    assert "left out:      12 by the filters" in done.out and "complete: none" in done.out
    assert json.loads(stgen_command(f"{line} --json", *python(TABLE)).out)["left_out"] == 12


def test_the_report_is_printed_even_if_the_junit_file_cannot_be_written(stgen_command):
    Path("folder").mkdir()
    source = GREET + "os.rmdir('folder')\n" + RIGHT
    done = stgen_command(f"{PRESET} --junit folder/r.xml", *python(source))
    assert done.status == 2 and "PASS: 1 passed" in done.out and "no such folder" in done.err


def test_filters_and_listing(stgen_command):
    listed = stgen_command(
        "conform --list --flag tie --clause 5 --skip *late --case */explicit/*"
    ).out.splitlines()
    assert [line.split()[0] for line in listed] == [f"decode/explicit/tie-{i}" for i in (1, 2, 3)]
    lines = stgen_command("conform --transcript --case digest/longest-line").out.splitlines()
    assert len(lines[3]) == len("> ") + 2**20 - 1
    assert "> size 9 7\n< ok 1:3,1:4\n" in stgen_command("conform --transcript --case size").out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("conform", "name the adapter"),
        ("conform --case nothing -- true", "no case"),
        ("conform --case preset --case presett -- true", "--case presett matches no case"),
        ("conform --part sizes --case preset -- true", "--case preset matches no case"),
        ("conform --known-failures none.txt -- true", "none.txt"),
        ("conform --timeout nan -- true", "--timeout"),
        ("conform --random -1 -- true", "--random"),
        ("conform --case preset --require container -- true", "no case of the required part"),
        ("conform --seed 1 -- true", "--random"),
        ("conform --junit no/folder.xml -- true", "no such folder"),
    ],
)
def test_bad_options(stgen_command, line, cause):
    stgen_command(line).assert_refused(cause)


FORGETFUL = f"""{GREET}
from stgen.conformance.adapter import answer
for i, line in enumerate(sys.stdin): print('ok 1:1' if i == 2 else answer(line), flush=True)
"""


def test_a_bug_that_needs_an_earlier_request_gets_a_command_that_fails(stgen_command):
    done = stgen_command("conform --case preset/1?0* --json", *python(FORGETFUL))
    (failure,) = (case for case in json.loads(done.out)["cases"] if case["status"] == "failed")
    again = stgen_command("", *shlex.split(failure["rerun"])[1:])
    assert stgen_command("conform --case", failure["id"], *python(FORGETFUL)).status == 0
    assert failure["needs_earlier"] and again.status == 1
    assert f"FAIL {failure['id']}" in again.out and "passes alone" in again.out


def test_fail_fast_stops_at_the_first_failure_and_the_reports_have_times(stgen_command):
    done = stgen_command(
        "conform --case preset --fail-fast --json --junit r.xml", *python(FORGETFUL)
    )
    report, suite = json.loads(done.out), ET.parse("r.xml").getroot()
    assert [case["status"] for case in report["cases"][1:4]] == ["passed", "failed", "not run"]
    assert (done.status, report["counts"]["failed"], report["fault"]) == (1, 1, None)
    times = [case["time"] for case in report["cases"]]
    assert times[0] > times[3] == 0 and report["time"] == pytest.approx(sum(times), abs=1e-4)
    written = [element.get("time") for element in (suite, *suite)]
    assert all(re.fullmatch(r"\d+\.\d{3}", text) for text in written)
    assert [*map(float, written)] == pytest.approx([report["time"], *times], abs=6e-4)


def test_fail_fast_stops_at_a_skip_only_if_the_case_is_required(stgen_command):
    for options, counts in ("--require sizes2", "1 skipped, "), ("", r"\d\d skipped\n"):
        done = stgen_command(f"conform --case size2 --fail-fast {options}", *python(SKIPPER))
        assert re.search(f"FAIL: {counts}", done.out)


def test_a_failure_names_the_first_wrong_bit(stgen_command):
    line = "conform --case embed/example"
    adapter = python(GREET + "input(); print('ok 12:bbc0', flush=True); input(); print('skip')")
    assert "is bit 9, in block 2 of the shape\n" in stgen_command(line, *adapter).out
    (case,) = json.loads(stgen_command(f"{line} --json", *adapter).out)["cases"]
    assert (case["bit"], case["block"]) == (9, "block 2 of the shape")


@pytest.mark.clause("P.9")
def test_real_costs_run_only_on_request_and_a_run_says_so(stgen_command):
    def parts(options):
        return {
            c["part"] for c in json.loads(stgen_command(f"conform --list --json {options}").out)
        }

    assert "real-costs" not in parts("") | parts("--require bits-sender") | parts("--flag cost")
    assert parts("--part real-costs") == parts("--case real-costs") == {"real-costs"}
    for cases, is_said in [
        ("embed-bits/equal", True),
        ("extract-bits/example", False),
        ("embed-bits/equal --case real-costs/bits/two-levels", False),
    ]:
        done = stgen_command(f"conform --case {cases} --", *STGEN, "adapter")
        assert (done.status, "add --require real-costs\n" in done.out) == (0, is_said)


def test_a_senders_cost_over_the_bound_is_printed(stgen_command):
    line = "conform --case embed-bits/equal --case embed-bits/graded"
    done, data = (stgen_command(line + more, "--", *STGEN, "adapter") for more in ("", " --json"))
    a, b = (case["cost_ratio"] for case in json.loads(data.out)["cases"])
    assert f"bound is {(a + b) / 2:.2f} on average, and {max(a, b):.2f} at worst" in done.out


def test_a_port_elsewhere_is_judged_by_its_replies_to_the_transcript(stgen_command):
    line = "conform --case decode/example --case preset --case */example --random 2 --seed 1"
    transcript = stgen_command(f"{line} --transcript").out.splitlines()
    replies = [answer(text[2:]) for text in transcript if text.startswith("> ")]
    replay = python("import sys; print(open('replies').read(), end='', flush=True); [*sys.stdin]")
    for lines, status in (replies, 0), ([*replies[:-1], "ok 0:"], 1):
        Path("replies").write_text("\n".join(lines) + "\n")
        assert stgen_command(line, *replay).status == status
