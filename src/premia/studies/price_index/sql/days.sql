-- The days on which anything was sold. Whole numbers, unlike fractions, add up alike in any order.
SELECT date, count(*) AS n_sales, sum((1000 * ln(price))::INTEGER)::DOUBLE / 1000 AS log_prices
FROM ({screened})
WHERE refusal IS NULL
GROUP BY 1
ORDER BY 1
