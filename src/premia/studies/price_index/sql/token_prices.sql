-- For each year, about 1% of the price that a fifth of its sales reach. Gifts and transfers within a
-- family are recorded below that, and may be most of a file.
WITH steps AS (
    SELECT year(date) AS year, floor(10 * ln(price)) AS step, count(*) AS n_sales
    FROM ({screened})
    WHERE refusal IS NULL
    GROUP BY ALL
),
reached AS (
    FROM steps
    QUALIFY 5 * sum(n_sales) OVER (PARTITION BY year ORDER BY step DESC)
        >= sum(n_sales) OVER (PARTITION BY year)
)
SELECT year, exp(max(step) / 10) / 100 AS price FROM reached GROUP BY 1 ORDER BY 1
