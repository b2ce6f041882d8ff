-- A parcel is six digits of Major and four of Minor. A spreadsheet drops their leading zeros, and
-- pandas adds ".0". Excise number 0 means that there was no affidavit, not one deed for them all.
INSERT INTO sales BY NAME
WITH parcels AS (
    SELECT
        *,
        lpad(nullif(regexp_extract(major, '^0*([1-9]\d{{0,5}})(\.0)?$', 1), ''), 6, '0')
            || lpad(nullif(regexp_extract(minor, '^(\d{{1,4}})(\.0)?$', 1), ''), 4, '0') AS parcel,
        nullif(TRY_CAST({deed} AS BIGINT), 0)::VARCHAR AS sale_id
    FROM king_county_read
)
SELECT
    coalesce(parcel, concat_ws(' ', 'no parcel', sale_id, date, price)) AS asset,
    date,
    price,
    {area} AS area,
    sale_id,
    {excluded} AS excluded
FROM parcels;

DROP TABLE king_county_read;
