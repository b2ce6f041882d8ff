-- Every sale, with the reason, if any, for which it can be set aside on sight.
SELECT
    *,
    {position}
    {area} AS index_area,
    CASE
        WHEN excluded = {not_selected} THEN 'excluded: ' || excluded
        WHEN ({has_assets} AND asset IS NULL) OR date IS NULL THEN 'incomplete'
        WHEN date NOT BETWEEN {start} AND {end} THEN 'outside_dates'
        WHEN {filters} AND excluded IS NOT NULL THEN 'excluded: ' || excluded
        WHEN price IS NULL OR price <= 0 OR NOT isfinite(price) THEN 'non_market_price'
    END AS refusal
FROM {sales}
