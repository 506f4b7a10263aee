"""Reads price books, and gives a model its prices from one."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import Field

from studies.declare.inputs import UNPRICED, Derived, Input, by_choice
from studies.declare.model import Model
from studies.declare.price_book import Price, PriceBook
from studies.declare.quantity import Quantity
from studies.declare.values import Values
from studies.errors import InputError, unknown
from studies.files import toml_file

BOOKS = {file.stem: file for file in sorted((Path(__file__).parent / "price_books").glob("*.toml"))}
DEFAULT_BOOK = "us-2024"
_COMPLETE_BOOK = "gupta-2011"  # the one that names every price
# Prices that a complete book for some plant of version 0.1 may lack, each with a price that such a book has.
_FALLS_BACK_ON = {
    "water_cooled_price_fixed": "electric_chiller_price_per_kw",
    "water_cooled_price_per_kw": "electric_chiller_price_per_kw",
    "cooling_tower_price_per_kw": "electric_chiller_price_per_kw",
    "water_price_per_m3": "electricity_price_per_kwh",
}
_SYMBOLS = {"USD": "$", "EUR": "€", "GBP": "£"}
_Money = TypeVar("_Money", bound=Quantity)


class _BookFile(toml_file.Section):
    format: int = 1
    currency: str = Field(pattern="^[A-Z]{3}$")
    year: int
    source: str
    based_on: str | None = None
    conversion: float | None = Field(None, gt=0)
    prices: dict[str, Any]


def _price(name: str, given: Any, default_source: str, place: str) -> Price:
    """One entry of a book's file, checked: a number, or a table of numbers with an optional source."""
    amounts = dict(given) if isinstance(given, dict) else {"value": given}
    source = str(amounts.pop("source", default_source))
    if not amounts or not all(
        type(amount) in (int, float) and 0 <= amount < float("inf") for amount in amounts.values()
    ):
        raise InputError(f"{place}: {name} = {given!r} is not a price. Give a number that is not negative.")
    return Price(amounts, source)


def _inherited(book: _BookFile, source: toml_file.Source) -> dict[str, Price]:
    """The prices that a book takes from the one that it is based on, converted to its own money."""
    if book.based_on is None:
        return {}
    if book.based_on not in BOOKS:
        raise unknown("price book", book.based_on, BOOKS, source.place("based_on"))
    base = find_book(book.based_on)
    if book.conversion is None:
        if (base.currency, base.year) != (book.currency, book.year):
            raise InputError(
                f"{source.place('based_on')}: {base.name} is in {base.money}, and this book in {book.currency} of "
                f"{book.year}. Add conversion = the factor from that money to this."
            )
        return dict(base.prices)
    return {
        name: Price(
            {option: float(f"{amount * book.conversion:.4g}") for option, amount in price.amounts.items()},
            f"assumption: {book.conversion:g} × the {base.name} book" if any(price.amounts.values()) else price.source,
        )
        for name, price in base.prices.items()
    }


def _read_book(path: Path, name: str) -> PriceBook:
    book, source = toml_file.read(_BookFile, path)
    prices = _inherited(book, source)
    for key, given in book.prices.items():
        place = source.place("prices", key)
        if name != _COMPLETE_BOOK:
            require_known_price(key, place)
        prices[key] = _price(key, given, book.source, place)
    return PriceBook(name, book.currency, book.year, prices, None if name in BOOKS else path)


@cache
def _bundled(name: str) -> PriceBook:
    return _read_book(BOOKS[name], name)


def find_book(name: str | Path, folder: Path = Path(), place: str = "") -> PriceBook:
    """A bundled book by its name, or the user's by its path from `folder`."""
    if str(name) in BOOKS:
        return _bundled(str(name))
    path = folder / Path(name).expanduser()
    if not path.suffix and not path.exists():
        raise unknown("price book", str(name), BOOKS, place)
    return _read_book(path, str(path))


def require_known_price(name: str, place: str) -> None:
    """Refuse a name that is not among those of the price books."""
    known = find_book(_COMPLETE_BOOK).prices
    if name not in known:
        raise unknown("price", name, known, place)


def _fallback(name: str, book: PriceBook) -> Price | None:
    """A price that the book lacks, in the default book's proportion to one that it has, and so in its own money."""
    other = _FALLS_BACK_ON.get(name)
    if other is None or other not in book.prices:
        return None
    usual = find_book(DEFAULT_BOOK).prices
    ratio = usual[name].amounts["value"] / usual[other].amounts["value"]
    amounts = {option: float(f"{ratio * amount:.4g}") for option, amount in book.prices[other].amounts.items()}
    return Price(amounts, f"fallback, since the book lacks it: {ratio:.3g} × its {other}, as in {DEFAULT_BOOK}")


def _with_book_price(model: Model, each: Input, book: PriceBook) -> Input:
    """The input with the book's price as its default. That may be one price for each option of a choice."""
    name = each.book_name or each.name
    found = book.prices.get(name) or _fallback(name, book)
    if found is None:
        raise InputError(
            f'{book.name}: {model.name} needs {name}. Add it, or add based_on = "{DEFAULT_BOOK}" for all that is '
            "missing."
        )
    amounts, source = found
    if "value" in amounts:
        return replace(each, default=float(amounts["value"]), source=source)
    choice = next((other for other in model.inputs if set(other.valid) >= set(amounts)), None)
    if choice is None and model.origin:
        raise InputError(
            f"{model.name}, {each.name}: {book.name} has a {name} for each of {', '.join(amounts)}. Give the price as "
            "a number, or declare an input with those choices."
        )
    if choice is None:
        raise InputError(
            f"{book.name}: {', '.join(amounts)} in {name} are not the options of a choice. Give one number, or one for "
            "every option."
        )

    def for_option(values: Values, _: object) -> float:
        if values[choice.name] not in amounts:
            raise InputError(
                f"{book.name}: {name} has no price for {values[choice.name]}. Add one, or set {each.name}."
            )
        return amounts[values[choice.name]]

    return replace(each, default=replace(by_choice(choice.name, amounts), rule=for_option), source=source)


def _unless_set(model: Model, each: Input, book: PriceBook) -> Input:
    """A price in other money than the book's has no default, so that two currencies are never added."""

    def refuse(values: Values, _: object) -> float:
        raise InputError(
            f"{model.name}: the default of {each.name} is in {each.money}, and the prices of {book.name} are in "
            f"{book.money}. Set {each.name} in that money, or choose another price book."
        )

    return replace(each, default=Derived(f"none in {book.money}", refuse))


def priced(model: Model, book: PriceBook) -> Model:
    """The model with the book's prices as defaults, and the book's currency in place of $.

    A price that has a default of its own keeps it. It is taken to be in the book's money, unless it names another.
    """
    symbol = _SYMBOLS.get(book.currency, book.currency)

    def in_currency(each: _Money) -> _Money:
        return replace(each, unit=each.unit.replace("$", symbol)) if is_money(each) else each

    inputs = [_with_book_price(model, each, book) if each.default is UNPRICED else each for each in model.inputs]
    inputs = [_unless_set(model, each, book) if each.money not in (None, book.money) else each for each in inputs]
    return replace(
        model, inputs=tuple(map(in_currency, inputs)), outputs=tuple(map(in_currency, model.outputs)), prices=book
    )


def is_money(quantity: Quantity) -> bool:
    """Whether a quantity, as a model declares it before any book, is an amount of money."""
    return "$" in quantity.unit
