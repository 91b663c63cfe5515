"""Compose files without Docker: their own commands, run as processes on real Mosquitto."""

import errno
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from signal import SIGTERM

import pytest
import yaml

from line import bundled
from line.drill.statements import parse_statement
from line.net.processes.broker import free_port
from line.plan.reader import load_plan
from tests.processes import BLOCKTEL, Running, listens, wait_for

ROOT = Path(__file__).parents[1]


def services_of(project):
    return yaml.safe_load((project / "docker-compose.yml").read_text())["services"]


SERVICES = services_of(ROOT)
POSTS = [name for name, service in SERVICES.items() if service["command"][1] == "post"]
PATH = os.pathsep.join([str(Path(BLOCKTEL).parent), os.environ["PATH"], "/usr/sbin"])
AWKWARD = (
    *("A", "line", "Broker", "no", "12", "x-ray", "--auto", "Москва", "駅", "train", "safe"),
    *("Saint-Éloi", "Saint Eloi", "post-a", "L'Isle: #1 & [2]", "$HOME ${X} 5%", "a\\n {b}, 🚂"),
)


def need(program, package):
    if not shutil.which(program, path=PATH):
        pytest.skip(f"{program} is not installed (on Debian: apt-get install {package})")


def documented(verb):
    """The service and the command of the page's `docker compose exec` line for this verb."""
    page = (ROOT / "docs" / "compose.md").read_text()
    (found,) = re.findall(rf"^docker compose exec (\S+ blocktel {verb} .*)$", page, re.MULTILINE)
    service, *command = shlex.split(found, comments=True)
    return service, command


class Stack:
    """Stands in for the engine. It changes the broker's host and port and the paths, no more."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port("127.0.0.1")
        self.started = []
        self.use(ROOT)

    def use(self, project):
        self.services = services_of(project)
        self.image = {"/setup": project / "docker", "/drills": project / "docker" / "drills"}

    def local(self, service, word):
        volumes = (volume.split(":") for volume in self.services[service].get("volumes", []))
        places = self.image | {target: self.folder / source for source, target in volumes}
        assert "$" not in word.replace("$$", ""), "Compose would read a variable here"
        word = word.replace("$$", "$")
        for target, source in places.items():
            if Path(word).is_relative_to(target):
                return str(source / Path(word).relative_to(target))
        for theirs, ours in (
            ("listener 1883", "listener 1883 127.0.0.1"),
            ("//broker:", "//127.0.0.1:"),
            ("1883", str(self.port)),
            ("/tmp/mosquitto.conf", "mosquitto.conf"),
        ):
            word = word.replace(theirs, ours)
        return word

    def exec(self, service, command):
        settings = self.services[service].get("environment", {})
        env = {name: self.local(service, value) for name, value in settings.items()}
        log = self.folder / f"{len(self.started)}-{service}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [self.local(service, word) for word in command],
                cwd=self.folder,
                env={"PATH": PATH, "HOME": str(self.folder), **env},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        self.started.append(process)
        return Running(process, log)

    def up(self, service):
        return self.exec(service, self.services[service]["command"])

    def check(self, service):
        kind, *command = self.services[service]["healthcheck"]["test"]
        assert kind == "CMD"
        return self.exec(service, command)

    def down(self):
        for process in self.started:
            process.kill()
            process.wait()


@pytest.fixture
def stack(tmp_path):
    need("mosquitto", "mosquitto")
    need("mosquitto_pub", "mosquitto-clients")
    stack = Stack(tmp_path)
    yield stack
    stack.down()


def ends(running, status, saying=""):
    assert running.process.wait(90) == status, running.output
    assert saying in running.output


def test_compose_accepts_the_file():
    need("docker-compose", "docker-compose")
    done = subprocess.run(["docker-compose", "config", "-q"], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr


def test_ports_are_published_on_loopback_only():
    ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert ports
    assert all(port.startswith("127.0.0.1:") for port in ports)
    assert not any("network_mode" in service for service in SERVICES.values())


def test_every_post_of_the_line_has_a_service_that_checks_that_very_post():
    names = [SERVICES[post]["command"][2] for post in POSTS]
    assert names == load_plan(ROOT / "docker" / "line.toml").names
    assert names == [SERVICES[post]["healthcheck"]["test"][-1].split('"')[1] for post in POSTS]


def test_no_service_runs_as_root():
    users = re.findall(r"(?m)^USER (\S+)", (ROOT / "Dockerfile").read_text())
    for service in SERVICES.values():
        user = service.get("user", users[-1] if "build" in service else "root")
        assert user.partition(":")[0] not in ("root", "0")


def test_the_image_is_given_all_that_the_package_is_built_from():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    let_in = re.findall(r"(?m)^!(.+)", (ROOT / ".dockerignore").read_text())
    assert {"pyproject.toml", project["project"]["readme"], *packages} <= set(let_in)
    assert {"pyproject.toml", project["project"]["readme"], *packages} <= copied() <= set(let_in)


def copied():
    rows = re.findall(r"(?m)^COPY (.+)", (ROOT / "Dockerfile").read_text())
    assert all(row.startswith("--chown=blocktel:blocktel ") for row in rows)
    return {source for row in rows for source in row.split()[1:-1]}


def test_no_container_depends_on_the_modes_of_the_hosts_files():
    named = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["volumes"]
    mounted = [volume for service in SERVICES.values() for volume in service.get("volumes", [])]
    assert {volume.partition(":")[0] for volume in mounted} == set(named)


def test_the_services_run_trains_pass_the_drill_and_are_healthy_only_while_they_run(stack):
    broker = stack.up("broker")
    wait_for(lambda: listens(stack.port), "Mosquitto")
    ends(stack.check("broker"), 0)
    line = stack.up("line")
    posts = {name: stack.up(name) for name in POSTS}
    for post in posts.values():
        post.says("worked by a robot")

    # With no terminal here, the panel's command can only show that it is understood.
    panel = stack.exec(*documented("panel"))
    drill = stack.exec(*documented("run"))
    for name in ("line", *POSTS):
        ends(stack.check(name), 0)
    ends(panel, 2, "a panel needs a terminal")
    ends(drill, 0, "1 passed")
    posts["montataire"].says("released the section")
    for name in ("line", *POSTS):
        assert list((stack.folder / name).rglob("*.sqlite")), f"{name}'s volume holds no state"

    assert posts["mouy"].end(SIGTERM) == 0
    line.says("Mouy: has been silent")
    lost, neighbour = stack.check("mouy"), stack.check("cramoisy")
    ends(lost, 3, "Mouy does not answer")
    ends(neighbour, 0)
    assert line.end(SIGTERM) == 0
    ends(stack.check("line"), 3, "no line")
    broker.end(SIGTERM)
    assert stack.check("broker").process.wait(20) != 0


def line_of(folder, *names, file="my line.toml"):
    """It has no name but its file's, and is saved as Windows saves "Unicode"."""
    posts = (
        f"[[post]]\nname = {json.dumps(name, ensure_ascii=False)}\nkm = {4 * place}\n"
        for place, name in enumerate(names)
    )
    (folder / file).write_text(
        'track = "double"\nsystem = "bmu-coded"\n' + "".join(posts), "utf-16"
    )
    return folder / file


def written(blocktel, *arguments):
    done = blocktel.inline("compose", *arguments, "--out", "out")
    assert done.returncode == 0, done.stderr
    return blocktel.folder / "out"


def test_our_own_files_are_what_the_command_writes(blocktel):
    out = written(blocktel, "double-coded")
    for name in ("docker-compose.yml", "Dockerfile", ".dockerignore", "docker/line.toml"):
        assert (out / name).read_text() == (ROOT / name).read_text(), "Run: make compose"


def test_the_folder_holds_all_that_its_image_is_built_from(blocktel, tmp_path):
    out = written(blocktel, "blu")
    assert all((out / source).exists() for source in copied())
    ours, theirs = (tomllib.loads((each / "pyproject.toml").read_text()) for each in (ROOT, out))
    assert theirs["build-system"] == ours["build-system"]
    assert theirs["tool"]["hatch"] == ours["tool"]["hatch"]
    assert theirs["project"]["scripts"] == ours["project"]["scripts"]
    assert any(each.startswith("aiomqtt") for each in theirs["project"]["dependencies"])
    # Run from there, the copy writes the same folder again.
    command = [sys.executable, "-B", "-m", "tui", "compose", "blu", "--out", tmp_path / "again"]
    subprocess.run(command, cwd=out, check=True, capture_output=True)
    assert subprocess.run(["diff", "-r", out, tmp_path / "again"]).returncode == 0
    assert (out / "line/plan/lines/blu.toml").exists()


def test_any_names_give_distinct_services_that_compose_accepts(blocktel):
    file = line_of(blocktel.folder, *AWKWARD, file="$pécial: no.toml")
    out, plan = written(blocktel, file), load_plan(file)
    assert load_plan(out / "docker" / "line.toml") == plan
    posts = list(services_of(out))[2:]
    assert len(posts) == len(AWKWARD)
    assert all(re.fullmatch(r"(?!x-)[a-z][a-z0-9-]{0,61}[a-z0-9]", post) for post in posts)
    need("docker-compose", "docker-compose")
    done = subprocess.run(["docker-compose", "config"], cwd=out, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    seen = yaml.safe_load(done.stdout.replace("$$", "$"))["services"]
    for name, post in zip(AWKWARD, posts, strict=True):
        assert name in seen[post]["command"][2:]
        assert seen[post]["environment"]["BLOCKTEL_LINE"] == plan.name
        assert parse_statement(plan, seen[post]["healthcheck"]["test"][-1])


@pytest.mark.parametrize("line", bundled.LINES.paths())
def test_the_health_checks_are_sound_on_every_system(blocktel, line):
    services = list(services_of(written(blocktel, line)).values())[2:]
    checks = [service["healthcheck"]["test"][-1] for service in services]
    (blocktel.folder / "checks.drill").write_text("\n".join(checks))
    assert "1 passed" in blocktel.inline("run", "checks.drill", "--line", line).stdout


def test_a_users_line_runs_with_awkward_names_and_passes_its_drill_at_the_start(blocktel, stack):
    file = line_of(blocktel.folder, "--auto", "L'Isle $1", "line", file="-Vallée $X.toml")
    (blocktel.folder / "mine.drill").write_text(
        'line nowhere.toml\n"--auto" announce 1\nexpect "L\'Isle $1" announced 1 blue\n'
    )
    stack.use(written(blocktel, file, "--drill", "mine.drill"))
    stack.up("broker")
    line, *posts = (stack.up(name) for name in list(stack.services)[1:])
    for post in posts:
        post.says("worked by hand")
    line.says("start.drill passed")
    for check in [stack.check(name) for name in stack.services]:
        ends(check, 0)


@pytest.mark.parametrize(
    ("flags", "traffic", "robots"),
    [
        ("", True, True),
        ("--no-traffic", False, True),
        ("--drill first-train", False, False),
        ("--drill first-train --traffic --auto", True, True),
    ],
)
def test_a_drill_gets_a_line_at_rest_unless_told_otherwise(blocktel, flags, traffic, robots):
    services = services_of(written(blocktel, "double-coded", *flags.split()))
    assert ("--traffic" in services["line"]["command"]) == traffic
    assert ("--auto" in services["creil"]["command"]) == robots


def test_nothing_is_ever_overwritten(blocktel):
    assert "cd blu-compose" in blocktel.inline("compose", "blu").stdout
    precious = blocktel.folder / "blu-compose" / "docker-compose.yml"
    precious.write_text("precious")
    for out in ((), ("--out", precious), ("--out", ".")):
        done = blocktel.inline("compose", "blu", *out)
        assert (done.returncode, "left alone" in done.stderr) == (2, True)
    assert precious.read_text() == "precious"
    assert [path.name for path in blocktel.folder.iterdir()] == ["blu-compose"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("absent.toml", "no such line file"),
        ("blu --clock 900", "The highest that works"),
        ("blu --drill absent.drill", "no such drill file"),
        ("mors --drill first-train", "first-train.drill:"),
        ("double-coded --drill killed-post", "docker compose kill"),
        ("blu --out /dev/null/out", "cannot be written"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(blocktel, arguments, words):
    done = blocktel.inline("compose", *arguments.split())
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert words in done.stderr
    assert not list(blocktel.folder.iterdir())


def test_a_disk_that_fills_leaves_no_half_folder(blocktel, monkeypatch):
    def full_at_last(path, mode="r", *more, opening=Path.open, **named):
        if path.name == "docker-compose.yml" and "x" in mode:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return opening(path, mode, *more, **named)

    monkeypatch.setattr(Path, "open", full_at_last)
    done = blocktel.inline("compose", "blu", "--out", "deep/er")
    assert (done.returncode, "No space left" in done.stderr) == (2, True)
    assert not list(blocktel.folder.iterdir())
