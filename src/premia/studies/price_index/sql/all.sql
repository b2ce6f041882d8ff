-- The sound sales of one in `step` assets. A quick one is within a year of another of its asset.
SELECT
    area,
    period,
    day::INTEGER AS day,
    price,
    coalesce(asset = lag(asset) OVER (), false) AS is_resale,
    is_resale AND day = lag(day) OVER () AND price = lag(price) OVER () AS is_duplicate,
    (is_resale AND NOT is_duplicate AND abs(day - lag(day) OVER ()) < {quick_days})
    OR coalesce(asset = lead(asset) OVER () AND abs(lead(day) OVER () - day) < {quick_days}, false)
        AS is_quick
    {carried}
FROM (
    SELECT
        COLUMNS(lambda name: name <> 'area'),
        {area} AS area,
        {first_days}[period + 1] + day_of_period AS day
    FROM ordered
    WHERE period >= 0 AND asset % {step} = 0
)
