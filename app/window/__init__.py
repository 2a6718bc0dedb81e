"""The desktop window. Each step's panel is a subpackage, built on what is exported here and in `widgets`."""

from talusnet.app.window._computers import ComputersDialog
from talusnet.app.window._document import Document, StepState
from talusnet.app.window._errors import report_error
from talusnet.app.window._jobs import Job, Task
from talusnet.app.window._panel import Panel
from talusnet.app.window.widgets import tr

__all__ = ["ComputersDialog", "Document", "Job", "Panel", "StepState", "Task", "report_error", "tr"]
