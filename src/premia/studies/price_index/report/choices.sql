WITH lines AS (
    SELECT study, sales, area, method, is_headline, count(*) AS n_rows, sum(n_pairs) AS n_pairs,
        max(period) AS last_period
    FROM results.price_index
    GROUP BY ALL
),
sized AS (
    SELECT *, max(n_pairs) OVER (PARTITION BY study, sales, area) AS area_pairs FROM lines
),
ranked AS (
    SELECT *, dense_rank() OVER (PARTITION BY study ORDER BY area_pairs DESC, sales, area) AS place
    FROM sized
)
SELECT study, sales, area, method, is_headline, n_rows
FROM ranked
-- Every method of each study's three largest areas, then every area's headline, then the rest.
ORDER BY
    place > 3, place > 3 AND NOT is_headline, place, area_pairs DESC, last_period DESC, study,
    is_headline DESC, method
