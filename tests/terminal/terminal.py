"""Runs axil on a pseudo-terminal, to type at it and wait for what it shows."""
import fcntl
import os
import pty
import re
import select
import signal
import struct
import termios
import time

PROMPT = r"axil> $"
CONTINUED = r"  \.\.\. $"
CTRL_C, CTRL_D, UP, BACKSPACE = "\x03", "\x04", "\x1b[A", "\x7f"

ESCAPE = re.compile(r"\x1b\[[?0-9;]*[A-Za-z]|[\r\x07]")
PATIENCE = 300


class Terminal:
    def __init__(self, directory, *words):
        environment = dict(os.environ, HOME=directory, TERM="xterm", LC_ALL="C.UTF-8",
                           INPUTRC=os.devnull)
        environment.pop("AXIL_HISTORY", None)
        executable = os.environ["AXIL"]
        self.pid, self.fd = pty.fork()
        if self.pid == 0:
            os.chdir(directory)
            os.execve(executable, [executable, *words], environment)
        fcntl.ioctl(self.fd, termios.TIOCSWINSZ, struct.pack("4H", 50, 200, 0, 0))
        self.unread = b""

    def send(self, keys):
        os.write(self.fd, keys.encode())

    def expect(self, pattern):
        """Returns all that is shown until the pattern appears."""
        deadline = time.monotonic() + PATIENCE
        while True:
            shown = ESCAPE.sub("", self.unread.decode(errors="replace"))
            match = re.search(pattern, shown)
            if match:
                self.unread = shown[match.end():].encode()
                return shown[:match.end()]
            if not select.select([self.fd], [], [], max(0, deadline - time.monotonic()))[0]:
                raise AssertionError(f"waited for {pattern!r} and saw {shown!r}")
            try:
                self.unread += os.read(self.fd, 65536)
            except OSError:
                raise AssertionError(f"axil ended before {pattern!r}, with {shown!r}") from None

    def enter(self, keys, until=PROMPT):
        """Types a line, and returns what is shown between it and the next prompt."""
        self.send(keys + "\r")
        self.expect("\n")
        return re.sub(until, "", self.expect(until)).strip()

    def hang_up(self):
        """Drops the terminal, as a lost connection does."""
        os.close(self.fd)
        self.fd = os.open(os.devnull, os.O_RDONLY)

    def wait(self):
        """The exit status, or minus the number of the signal that ended it."""
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            pid, status = os.waitpid(self.pid, os.WNOHANG)
            if pid:
                self.pid = None
                return os.waitstatus_to_exitcode(status)
            time.sleep(0.01)
        raise AssertionError("axil did not end")

    def close(self):
        if self.pid:
            os.kill(self.pid, signal.SIGKILL)
            os.waitpid(self.pid, 0)
        os.close(self.fd)
