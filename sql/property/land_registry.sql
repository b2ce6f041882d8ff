-- One Price Paid file's rows as sales. The identifier names the sale, and has braces only in the
-- bulk files. A property is its postcode and its primary and secondary addresses.
CREATE TEMP VIEW price_paid_rows AS
WITH named AS (
    SELECT
        *,
        upper(CASE WHEN prefix(id, '{{') THEN id[2:-2] ELSE id END) AS sale_id,
        replace(replace(postcode, chr(160), ''), ' ', '') AS code,
        upper(code || '|' || replace(paon || '|' || coalesce(saon, ''), chr(160), ' ')) AS address,
        CASE upper(type)
            WHEN 'D' THEN 'detached'
            WHEN 'S' THEN 'semi_detached'
            WHEN 'T' THEN 'terraced'
            WHEN 'F' THEN 'flat'
            WHEN 'O' THEN 'other'
            ELSE type
        END AS asset_type,
        CASE
            WHEN category IN ('B', 'b') THEN 'category_b'
            WHEN address IS NULL THEN 'no_address'
        END AS not_standard
    FROM price_paid_read
)
SELECT
    coalesce(address, sale_id) AS asset,
    date,
    price,
    {area} AS area,
    sale_id,
    asset_type,
    {excluded} AS excluded,
    {traits}
    upper({status}) AS status
FROM named;
