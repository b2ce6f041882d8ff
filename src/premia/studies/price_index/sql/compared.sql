-- Each sound sale against the one before it. A window with no clauses streams in stored order.
SELECT
    *,
    coalesce(asset = lag(asset) OVER (), false) AS is_resale,
    is_resale AND period = lag(period) OVER () AS is_superseded
FROM ordered
WHERE period >= 0
