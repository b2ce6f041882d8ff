-- How many sales of each area end before pairing, and why. The codes are set in ordered.sql.
SELECT
    {area},
    ['not_a_trading_day', 'non_market_price', 'bundle', 'duplicate'][-period] AS outcome,
    false AS is_superseded,
    count(*)
FROM ordered
WHERE period < 0
GROUP BY ALL
UNION ALL
SELECT area, if(is_duplicate, 'duplicate', 'same_period') AS outcome, true, count(*)
FROM (
    SELECT
        {area} AS area,
        price = lag(price) OVER () AND day_of_period = lag(day_of_period) OVER () AS is_duplicate
    FROM ({compared})
    QUALIFY is_superseded
)
GROUP BY ALL
