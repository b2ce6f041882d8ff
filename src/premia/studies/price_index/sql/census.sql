-- What each area holds. The mean is rounded because a parallel sum varies in its last bits.
SELECT
    index_area,
    refusal,
    count(*) AS n_sales,
    min(date) AS first_day,
    max(date) AS last_day,
    exp(round(avg(ln(greatest(price, 1e-300))), 3)) AS typical_price,
    count(sale_id) AS n_deeds,
    count(weight) AS n_weights,
    count(asset_type) AS n_types
FROM ({screened})
GROUP BY ALL
ORDER BY ALL
