"""Small programs, written in Python and started without its site packages."""

import shlex
import sys

import psutil

PRELUDE = """
import os, signal, subprocess, sys, threading, time
def burn(seconds):
    while time.thread_time() < seconds: pass
def route(text="1 2 3"): print("Route #1:", text)
"""


def script(folder, code, name="mine.py"):
    """The command that runs this code."""
    (folder / name).write_text(PRELUDE + code)
    return shlex.join([sys.executable, "-S", str(folder / name)])


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
