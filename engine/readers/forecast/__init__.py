"""The reader of forecasts."""

from engine.readers.forecast.read import read_forecast

__all__ = ["read_forecast"]
