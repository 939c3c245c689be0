"""What the engine does to the process that it lives in."""

import gc
import subprocess

import wdn_fast
from wdn_fast._engine import start


def test_a_missing_runtime_says_what_to_install(python, tmp_path):
    program = """
import wdn_fast
try:
    wdn_fast.load("hanoi")
except wdn_fast.EngineError as error:
    print(error)
"""
    assert "Install the .NET 10 runtime" in python(program, DOTNET_ROOT=str(tmp_path))


def test_ctrl_c_stops_a_search_and_a_long_batch_and_the_engine_goes_on(python):
    program = """
import os, signal, threading
import numpy as np, wdn_fast
signal.signal(signal.SIGINT, signal.default_int_handler)
hanoi, slow = wdn_fast.load("hanoi"), wdn_fast.load("grid-10000")
designs = np.zeros((200_000, len(slow.decisions)), np.uint8)
for call in (lambda: hanoi.solve(time_limit=1000), lambda: hanoi.front(time_limit=1000), lambda: slow.evaluate(designs, exact=True)):
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        call()
    except KeyboardInterrupt:
        print("stopped")
print(hanoi.evaluate([5] * 34)[1])
"""
    assert python(program).split() == ["stopped"] * 3 + ["[0.]"]


def test_spawn_works_and_a_fork_works_or_says_why_not(python):
    program = """
import multiprocessing, wdn_fast

def cost(problem):
    try:
        return round((problem or wdn_fast.load("hanoi")).evaluate([5] * 34)[0][0])
    except wdn_fast.EngineError as error:
        return "spawn" in str(error)

def costs(method, problem):
    with multiprocessing.get_context(method).Pool(2) as pool:
        print(*pool.map(cost, [problem] * 2))

if __name__ == "__main__":
    costs("fork", None)
    problem = wdn_fast.load("hanoi")
    costs("spawn", problem)
    costs("fork", None)
    print(cost(problem))
"""
    assert python(program).split() == ["10969798"] * 4 + ["True"] * 2 + ["10969798"]


def test_handles_are_freed(designs):
    gc.collect()
    before = start().ask("count")
    problem = wdn_fast.load("hanoi")
    problem.solve(max_evaluations=100)
    run = wdn_fast.Benchmark(problem, "mine").run(1)
    run.evaluate(designs)
    assert start().ask("count") > before
    del problem, run
    assert start().ask("count") == before


def test_memory_is_flat(python):
    program = """
import resource, numpy as np, wdn_fast
problem, design = wdn_fast.load("two-loop"), np.full((1, 8), 9)
for _ in range(2):
    for _ in range(200_000):
        problem.evaluate(design)
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
    first, second = map(int, python(program).split())
    assert second - first < 2000


def test_the_command_can_be_held_open_as_a_pipe(hanoi, designs):
    lines = [" ".join(map(str, design)) + "\n" for design in designs]
    with subprocess.Popen(["wdn", "evaluate", "hanoi", "--batch"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as pipe:
        # The second batch, and its answers, are more than a pipe holds.
        for count in (1, 2500, 2):
            pipe.stdin.writelines(lines[:count])
            pipe.stdin.flush()
            answers = [float(pipe.stdout.readline().split()[1]) for _ in range(count)]
            assert answers == list(hanoi.evaluate(designs[:count], exact=True)[1])
    assert pipe.returncode == 0


def test_the_pipe_ends_when_its_reader_has_gone():
    printed = subprocess.check_output("yes 10 6 9 3 9 6 6 0 | wdn evaluate two-loop --batch | head -1", shell=True, text=True, timeout=60)
    assert printed.startswith("419000 0 ")
