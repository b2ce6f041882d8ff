"""A small simulated CRSP, in both formats, and its markets worked out one security at a time."""

from itertools import pairwise

import numpy as np
import pandas as pd

CIZ_COMMON = {
    "sharetype": "NS",
    "securitytype": "EQTY",
    "securitysubtype": "COM",
    "usincflg": "Y",
    "issuertype": "CORP",
}


def history(daily=False, n_securities=30, n_periods=36, seed=5):
    """What really happened. A security that delists has `dlret` in its last row."""
    random = np.random.default_rng(seed)
    dates = pd.date_range("2019-01-02", periods=n_periods, freq="B" if daily else "BME")
    rows = []
    for permno in range(10001, 10001 + n_securities):
        first = 0 if permno % 2 else random.integers(n_periods // 2)
        last = random.integers(first + 3, n_periods) if permno % 3 == 0 else n_periods - 1
        price, shares = random.uniform(5, 90), int(random.integers(100, 90_000))
        for at in range(first, last + 1):
            retx = round(random.normal(0.005, 0.02 if daily else 0.08), 6)
            price, shares = round(price * (1 + retx), 3), shares + int(random.integers(50))
            ret = round(retx + 0.01 * (at % 3 == 0), 6)
            dlret = round(random.uniform(-0.9, 0.2), 6) if at == last and permno % 3 == 0 else None
            known = (ret, retx) if at > first else (None, None)
            rows.append((permno, dates[at], *known, price, shares, dlret, 11 if permno % 7 else 73))
    names = ["permno", "date", "ret", "retx", "prc", "shrout", "dlret", "shrcd"]
    return pd.DataFrame(rows, columns=names)


def with_delistings(rows, column):
    compounded = (1 + rows[column]) * (1 + rows["dlret"]) - 1
    return compounded.where(rows["dlret"].notna(), rows[column])


def as_legacy(rows):
    """As the web query writes it: letter codes, bid-ask midpoints and repeated rows."""
    export = rows.assign(
        date=rows["date"].dt.strftime("%Y%m%d"),
        ret=rows["ret"].astype(object).fillna("C"),
        retx=rows["retx"].fillna(-66),
        prc=rows["prc"].where(rows.index % 5 > 0, -rows["prc"]),
    )
    repeated = export[(export.index % 11 == 0) | export["dlret"].notna()]
    return pd.concat([export, repeated]).sort_index().rename(columns=str.upper)


def as_ciz(rows, prefix="mth"):
    columns = {
        "permno": rows["permno"],
        f"{prefix}caldt": rows["date"].dt.strftime("%Y-%m-%d"),
        f"{prefix}ret": with_delistings(rows, "ret"),
        f"{prefix}retx": with_delistings(rows, "retx"),
        f"{prefix}prc": rows["prc"],
    }
    size = {"dlycap": rows["prc"] * rows["shrout"]} if prefix == "dly" else rows[["shrout"]]
    fund = {"securitytype": np.where(rows["shrcd"] == 11, "EQTY", "FUND")}
    return pd.DataFrame(columns | dict(size) | CIZ_COMMON | fund)


def listings(rows):
    """CIZ's codes for where and how each row traded, which change from row to row."""
    codes = {
        "primaryexch": ["N", "A", "Q", "Q", "N", "R", "X"],
        "conditionaltype": ["RW", "RW", "NW", "RW", "NT"],
        "tradingstatusflg": ["A"] * 9 + ["H", "S"],
    }
    return pd.DataFrame({name: np.resize(cycle, len(rows)) for name, cycle in codes.items()})


def as_tidyfinance_sees(rows):
    kept = listings(rows).eval(
        "primaryexch in ['N', 'A', 'Q'] and conditionaltype in ['RW', 'NW'] "
        "and tradingstatusflg == 'A'"
    )
    return rows.assign(shrcd=rows["shrcd"].where(kept, 0))


def markets(rows, common_only=True):
    """The definition, literally: last period's cap weights this period's return."""
    rows = rows.assign(ret=with_delistings(rows, "ret"), retx=with_delistings(rows, "retx"))
    days = [day.set_index("permno") for _, day in rows.groupby("date")]
    found = []
    for before, now in pairwise(days):
        held = [
            permno
            for permno in now.index.intersection(before.index)
            if before.at[permno, "shrcd"] == 11 or not common_only
        ]
        caps = [before.at[permno, "prc"] * before.at[permno, "shrout"] for permno in held]
        both = now.loc[held, ["ret", "retx"]].to_numpy()
        found.append([*np.average(both, axis=0, weights=caps), *both.mean(axis=0), len(held)])
    names = ["return", "return_ex_dividends", "equal_weighted", "equal_weighted_ex_dividends"]
    return dict(zip([*names, "n_securities"], np.transpose(found), strict=True))


def assert_markets(dataset, expected):
    assert [one.name for one in dataset.series] == list(expected)
    for one in dataset.series:
        np.testing.assert_allclose(one.values, expected[one.name], rtol=0, atol=1e-14)
