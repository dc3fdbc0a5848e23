"""On a real cluster, which ``connected`` starts on the loopback interface."""

import ipaddress
import shutil
from dataclasses import replace

import pytest
from eval_cases import command, rows

from acrosser.engine.errors import PackError
from acrosser.engine.pipeline import Engine
from acrosser.eval.cluster import connected
from acrosser.eval.run import run

pytest.importorskip("ray")
psutil = pytest.importorskip("psutil")


@pytest.fixture(scope="module", autouse=True)
def cluster():
    with connected(num_cpus=1):
        yield


def test_the_cluster_is_private():
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [socket for process in processes for socket in process.net_connections()]
    hosts = {ipaddress.ip_address(end.ip) for socket in sockets for end in (socket.laddr, socket.raddr) if end}
    assert hosts and all((getattr(host, "ipv4_mapped", None) or host).is_loopback for host in hosts)
    assert not any(word.endswith("dashboard.py") for process in processes for word in process.cmdline())


def test_a_killed_worker_changes_no_row(paired, archive, tmp_path):
    killed = []

    def kill_the_busy_worker(done, total):
        if done and not killed:
            for process in psutil.Process().children(recursive=True):
                if "".join(process.cmdline()).startswith("ray::_assess"):
                    process.kill()
                    killed.append(process.pid)

    paths = [archive / "daily"] * 12 + [archive]
    run(paired, paths, folder=tmp_path / "ray", ray="local", progress=kill_the_busy_worker)
    run(paired, paths, folder=tmp_path / "here")
    assert killed and rows(tmp_path / "ray") == rows(tmp_path / "here")


def test_a_worker_with_another_pack_is_refused(paired, tiny_pack, archive, tmp_path):
    config = replace(paired.config, pack=str(shutil.copytree(tiny_pack, tmp_path / "pack")))
    engine = Engine(config)
    Engine(config).models.pack.write("note", {"text": "changed"})
    with pytest.raises(PackError, match="a Ray worker has a different pack"):
        run(engine, [archive / "daily" / "0.ipuz"], ray="local")


def test_the_launcher_gives_the_results_of_a_plain_grid(capsys, tiny_pack, archive):
    pytest.importorskip("hydra_plugins.hydra_ray_launcher")
    words = "sweep", archive / "daily", f"pack={tiny_pack}", "search.rounds=0", "--json"
    axis = "experts.off=[bag,memory,neighbours],[]"
    status, results, _ = command(capsys, *words, axis, "hydra/launcher=ray")
    assert status == 0 and len(results) == 2 and results == command(capsys, *words, axis)[1]
