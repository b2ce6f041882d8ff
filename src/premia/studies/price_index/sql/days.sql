-- The days on which anything was sold. Whole numbers, unlike fractions, add up alike in any order.
SELECT
    date,
    count(*) AS n_sales,
    count(*) FILTER ({is_priced}) AS n_priced,
    coalesce(sum((1000 * ln(price))::INTEGER) FILTER ({is_priced}), 0)::DOUBLE / 1000 AS log_prices
FROM ({screened})
WHERE refusal IS NULL
GROUP BY 1
ORDER BY 1
