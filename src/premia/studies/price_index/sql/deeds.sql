-- The sales whose deed is in the file more than once.
CREATE OR REPLACE TEMP TABLE shared_deeds AS
SELECT index_area, asset, date, price, sale_id
FROM ({screened})
WHERE refusal IS NULL AND hash(sale_id) IN (
    SELECT hash(sale_id) FROM ({screened}) WHERE sale_id IS NOT NULL GROUP BY 1 HAVING count(*) > 1
);

-- A deed recorded again on a later day is no resale.
CREATE OR REPLACE TEMP TABLE repeated_deeds AS
SELECT hash(asset, sale_id, date) AS repeat
FROM shared_deeds
QUALIFY date > min(date) OVER (PARTITION BY asset, sale_id)
