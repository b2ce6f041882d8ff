-- Addresses are typed by hand, so neither letter case nor spacing tells two apart.
CREATE OR REPLACE TEMP MACRO key_part(cell) AS
    upper(trim(regexp_replace(coalesce(cell, ''), '[\s\xa0]+', ' ', 'g')));

-- One plain file's rows as sales. A key of several columns is their values with bars between.
INSERT INTO sales BY NAME
SELECT
    CASE WHEN coalesce({any_part}) IS NOT NULL THEN concat_ws('|', {parts}) END AS asset,
    {excluded} AS excluded,
    {columns}
FROM sales_read;

DROP TABLE sales_read;
