WITH sizes AS (
    SELECT study, sales, area, sum(n_pairs) AS all_pairs
    FROM results.price_index
    WHERE is_headline
    GROUP BY ALL
)
SELECT *, concat_ws(' ', method, frequency, base, base_period) AS variant
FROM latest
JOIN sizes USING (study, sales, area)
WHERE basis = 'nominal'
-- Every study's largest area comes before any study's second.
ORDER BY
    is_quotable DESC,
    row_number() OVER (PARTITION BY study ORDER BY is_quotable DESC, all_pairs DESC, sales, area),
    all_pairs DESC, as_of DESC, study
