"""Write the stored home of a release: `python write.py FOLDER`, with that release installed.

The ledger records its files' paths, so give a neutral folder, such as /srv/premia. The data is
simulated. Release 2 adds a month to every source, and revises one of the market's.
"""

import subprocess
import sys
import tarfile
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from premia.sources.sample import write_mirror
from support.premium import market_returns
from support.sales import simulated_sales

CONFIG = """\
defaults = false

[sources.french_factors]
kind = "french"
dataset = "F-F_Research_Data_Factors"

[sources.cpi]
kind = "fred"
series = "CPIAUCNS"

[sources.sp500]
kind = "fred"
series = "SP500"

[sources.index]
kind = "market"
path = "market.csv"

[sources.funds]
kind = "portfolios"
path = "funds.csv"

[sources.town]
kind = "sales"
path = "sales.csv"

[[equity_premium]]
market = "index"
rolling_years = []
simulations = 100

[[hj_bounds]]
assets = "funds"
rolling_years = []
min_years = 9
simulations = 50
candidates = [{ name = "calm", mean = 0.997, std = 0.05 }]

[[wealth]]
series = "french_factors"
deflator = "cpi"
horizon_years = [1, 10]
history = "decades"

[[mean_ratio]]
series = "sp500"
history = "newest"

[[mean_ratio]]
series = "funds"
portfolio = "equal"
history = "newest"

[[price_index]]
sales = "town"
period = "quarterly"
deflator = "cpi"
"""
MIRRORED = ("F-F_Research_Data_Factors_CSV.zip", "CPIAUCNS.csv", "SP500.csv")


def write_data(folder, months, is_revised):
    dates = pd.date_range("2010-01-01", periods=121, freq="MS", name="date")
    total, gains, safe = market_returns(len(dates))
    market = pd.DataFrame({"vwretd": total, "vwretx": gains, "rf": safe}, dates)
    market.iloc[100, :2] += 0.01 * is_revised
    market[:months].round(6).to_csv(folder / "market.csv")
    funds = np.random.default_rng(2).normal(0.008, 0.04, (len(dates), 3))
    pd.DataFrame(funds, dates, ["a", "b", "c"])[:months].round(6).to_csv(folder / "funds.csv")
    sales = simulated_sales(3, 100 * 1.004 ** np.arange(len(dates)), n_assets=500)
    sales = sales[sales.pop("month") < months].round({"price": 0})
    sales.to_csv(folder / "sales.csv", index=False)
    with TemporaryDirectory() as whole:
        write_mirror(Path(whole), through=f"{dates[months - 1]:%Y-%m}")
        for name in MIRRORED:
            (folder / "mirror" / name).write_bytes(Path(whole, name).read_bytes())


def lasting(member):
    """Without the report, which is large and is written again, or anything of the machine's."""
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    is_left_out = Path(member.name).name in ("report.html", ".holder", "prefect-server.log")
    return None if is_left_out else member


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    (folder / "mirror").mkdir(parents=True)
    (folder / "premia.toml").write_text(CONFIG)
    for months, is_revised in ((120, False), (121, True)):
        write_data(folder, months, is_revised)
        command = [sys.executable, "-m", "premia.cli", "refresh", "--mirror", "mirror"]
        subprocess.run(command, cwd=folder, check=True)
    with tarfile.open(Path(__file__).with_name(f"{version('premia')}.tar.xz"), "w:xz") as packed:
        packed.add(folder, ".", filter=lasting)
