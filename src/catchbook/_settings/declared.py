"""A stock's settings as one stage sees them: only those that its rule names."""

from collections.abc import Collection
from typing import Any, Self

from catchbook._settings.stock import Group, StockSettings


class DeclaredSettings(StockSettings):
    """Any other setting raises, as Snakemake would not run the stage again when it changed."""

    @classmethod
    def of(cls, values: dict[str, Any], declared: Collection[str]) -> Self:
        settings = cls(**values)
        for name in cls.model_fields.keys() - declared:
            del settings.__dict__[name]
        return settings

    def __getattr__(self, name: str) -> Any:
        if name in StockSettings.model_fields:
            raise LookupError(f"This stage reads the setting `{name}`. Name it in its rule's `params`.")
        raise AttributeError(name)

    def slice(self, *groups: type[Group]) -> dict[str, Any]:
        # pydantic's dump would pass over a missing field in silence.
        for group in groups:
            for name in group.model_fields:
                getattr(self, name)
        return super().slice(*groups)

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", include=set(self.__dict__))
