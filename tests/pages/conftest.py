from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from streamlit.testing.v1 import AppTest

from dashboard import failures

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def no_industries(monkeypatch, tmp_path):
    monkeypatch.setenv("TERMINAL_VALUE_CACHE", str(tmp_path))
    monkeypatch.delenv("TERMINAL_VALUE_INDUSTRIES", raising=False)


class Page:
    def __init__(self, name="", query="", opened=None):
        self.app, self.opened = AppTest.from_file(ROOT / "app.py", default_timeout=60), opened or {}
        if name:
            self.app.switch_page(f"pages/{name}.py")
        self.app.query_params = dict(parse_qsl(query, keep_blank_values=True))
        self.run()

    def run(self):
        for key, value in self.opened.items():
            self.app.session_state[key] = value
        self.app.run()
        assert not self.app.exception
        assert failures.MESSAGE not in self.text("error")
        return self

    def set(self, name, value):
        self.app.get_by_key(f"field_{name}").set_value(value)
        return self.run()

    def click(self, label):
        next(button for button in self.app.button if button.label == label).click()
        return self.run()

    def value(self, name):
        return self.app.get_by_key(f"field_{name}").value

    @property
    def figures(self):
        return {metric.label: metric.value.replace("\\", "") for metric in self.app.metric}

    def text(self, kind):
        return " ".join(element.value for element in getattr(self.app, kind)).replace("\\", "")


@pytest.fixture
def page():
    return Page
