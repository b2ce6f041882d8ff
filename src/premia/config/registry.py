"""Every kind of source and study. A new one is a module and a line here."""

from premia.sources.base import Source
from premia.sources.files.sales import Sales
from premia.sources.files.series import Market, Portfolios, Prices, Returns, RiskFree
from premia.sources.publishers.crsp import CrspIndex, CrspStocks, Wrds
from premia.sources.publishers.fred import Fred, FredApi
from premia.sources.publishers.french import French, FrenchMarket
from premia.sources.publishers.goyal_welch import GoyalWelch
from premia.sources.publishers.king_county import KingCounty
from premia.sources.publishers.land_registry import LandRegistry
from premia.sources.publishers.quotes import Stooq, Yahoo
from premia.sources.publishers.shiller import Shiller
from premia.sources.splice import Splice
from premia.studies import hj, mean_ratio, premium, price_index, wealth
from premia.studies.base import Study
from premia.warehouse.dashboards import DASHBOARDS
from premia.warehouse.schema import Catalogue

SOURCE_KINDS: dict[str, type[Source]] = {
    source.kind: source
    for source in (
        *(French, FrenchMarket, Fred, FredApi, Splice),
        *(Market, RiskFree, Returns, Prices, Portfolios, GoyalWelch, Shiller, Yahoo, Stooq),
        *(CrspIndex, CrspStocks, Wrds, Sales, LandRegistry, KingCounty),
    )
}

_STUDIES = (
    (premium.EquityPremium, premium.DEFAULTS, premium.SAMPLE),
    (hj.HjBounds, hj.DEFAULTS, hj.SAMPLE),
    (wealth.Wealth, wealth.DEFAULTS, wealth.SAMPLE),
    (mean_ratio.MeanRatio, mean_ratio.DEFAULTS, mean_ratio.SAMPLE),
    (price_index.PriceIndex, price_index.DEFAULTS, price_index.SAMPLE),
)

STUDY_KINDS: dict[str, type[Study]] = {study.section: study for study, _, _ in _STUDIES}
DEFAULT_STUDIES: list[Study] = [study for _, defaults, _ in _STUDIES for study in defaults]
SAMPLE_STUDIES: list[Study] = [study for _, _, extras in _STUDIES for study in extras]

CATALOGUE = Catalogue([table for kind in STUDY_KINDS.values() for table in kind.tables], DASHBOARDS)
