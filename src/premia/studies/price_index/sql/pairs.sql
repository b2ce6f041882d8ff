-- Consecutive sales of an asset. A pair carries what was known of the asset at its purchase.
SELECT
    {area} AS area,
    lag(period) OVER () AS bought,
    period AS sold,
    (lag(day) OVER ())::INTEGER AS bought_day,
    day::INTEGER AS sold_day,
    lag(price) OVER () AS purchase_price,
    price AS sale_price,
    lag(is_resale) OVER () AS follows,
    day - lag(day) OVER () < {min_holding_days} AS quick_resale,
    {changed_type} AS changed_type
    {carried}
FROM (SELECT *, {first_days}[period + 1] + day_of_period AS day FROM ({compared}))
WHERE NOT is_superseded
QUALIFY is_resale
