-- What each area holds. The mean is rounded because a parallel sum varies in its last bits.
-- It leaves out token prices, unless they are the area's own level.
SELECT
    index_area,
    refusal,
    count(*) AS n_sales,
    min(date) AS first_day,
    max(date) AS last_day,
    count(*) FILTER ({is_priced}) AS n_priced,
    exp(round(
        if(5 * n_priced >= n_sales, avg(log_price) FILTER ({is_priced}), avg(log_price)), 3
    )) AS typical_price,
    count(sale_id) AS n_deeds,
    count(weight) AS n_weights,
    count(asset_type) AS n_types
FROM (SELECT *, ln(greatest(price, 1e-300)) AS log_price FROM ({screened}))
GROUP BY index_area, refusal
ORDER BY ALL
