WITH lines AS (
    SELECT study, series, basis, as_of, max(n_obs) AS n_obs, count(*) AS n_rows,
        count(plug_in) = 0 AS is_empty, min(sample_start) AS sample_start
    FROM results.wealth_quantiles
    GROUP BY study, series, basis, as_of
    QUALIFY as_of = max(as_of) OVER (PARTITION BY study, series, basis)
),
ranked AS (
    SELECT *, dense_rank() OVER (PARTITION BY study ORDER BY longest DESC, series) AS place
    FROM (SELECT *, max(n_obs) OVER (PARTITION BY study, series) AS longest FROM lines)
)
SELECT study, series, basis, as_of, n_rows
FROM ranked
-- Fifty series at a time, so that one study of every stock leaves room for the others.
ORDER BY
    place // 50, max(place) OVER (PARTITION BY study), min(sample_start) OVER (PARTITION BY study),
    study, place, is_empty, basis DESC
