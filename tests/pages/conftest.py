import time
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from ui.jobs import UNEXPECTED
from ui.workspace import SEARCH

ROOT = Path(__file__).resolve().parents[2]


class App:
    """The app under AppTest. Each move checks that nothing failed unexpectedly."""

    def __init__(self):
        self.test = AppTest.from_file(str(ROOT / "app.py"), default_timeout=180)
        self._tabs = {}
        self.run()

    def __getattr__(self, name):
        return getattr(self.test, name)

    @property
    def work(self):
        return self.test.session_state["workspace"]

    @property
    def text(self):
        """All prose on the page, without Markdown's escapes."""
        kinds = ("title", "markdown", "caption", "success", "info", "warning", "error", "toast")
        text = "\n".join(each.value for kind in kinds for each in getattr(self.test, kind))
        return text.replace("\\", "").replace("\u2060", "")

    def run(self):
        for key, label in self._tabs.items():
            self.test.session_state[key] = label
        self.test.run()
        assert not self.test.exception
        assert UNEXPECTED not in self.text
        return self

    def open(self, page):
        self._tabs = {}
        self.test.switch_page("ui/home.py" if page == "home" else f"pages/{page}.py")
        return self.run()

    def tab(self, key, label):
        self._tabs[key] = label
        return self.run()

    def result_tab(self, label):
        return self.tab(f"result tab {self.work.versions['discovery']}", label)

    def use(self, label):
        return self.result_tab("Use").set("segmented_control", "What to use", label)

    def compare(self, label):
        return self.result_tab("Compare").set("segmented_control", "What to compare", label)

    def reloaded(self):
        """A new session with the same workspace, as a browser gets after a reload."""
        again = App()
        again.test.session_state["workspace"] = self.work
        return again.run()

    def widget(self, kind, label):
        return next(each for each in getattr(self.test, kind) if label in each.label)

    def set(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        return self.run()

    def click(self, label):
        self.widget("button", label).click()
        return self.run()

    def upload(self, name, data, label="Your table"):
        data = data.encode() if isinstance(data, str) else data
        return self.set("file_uploader", label, (name, data, "application/octet-stream"))

    def example(self, name):
        self.test.button(key=f"example {name}").click()
        return self.run()

    def finish(self, name=SEARCH):
        deadline = time.monotonic() + 300
        while (job := self.work.job(name)) and job.active:
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return self.run()

    def find(self):
        return self.click("Find the law").finish()


@pytest.fixture
def app():
    return App()
