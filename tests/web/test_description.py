import subprocess
import sys
from pathlib import Path


def test_schemathesis_finds_no_fault_and_no_reply_that_is_not_described(serve, tmp_path):
    """A problem that fits the description may still make no sense, so a refusal of one is no fault."""
    service = serve("--max-time", 2)
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{service.url}/openapi.json"]
    command += ["-H", f"Authorization: {service.key}", "--exclude-checks", "positive_data_acceptance"]
    command += ["--seed", "1", "--max-examples", "5", "--request-timeout", "300", "--suppress-health-check", "all"]
    outcome = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, encoding="utf-8")
    assert outcome.returncode == 0 and "Tested: 16" in outcome.stdout, outcome.stdout
    assert ": 500 in" not in service.log.read_text()
