-- Deeds whose one price is written against several assets, and so is the price of none.
CREATE OR REPLACE TEMP TABLE bundles AS
SELECT {deed} AS deed, min(index_area) AS index_area, date, price, count(*) AS n_sales
FROM {sales}
GROUP BY deed, date, price
HAVING min(hash(asset)) <> max(hash(asset))
