WITH newest AS (
    FROM results.mean_ratio_joint
    QUALIFY as_of = max(as_of) OVER (PARTITION BY study, series)
),
ranked AS (
    SELECT *, row_number() OVER (PARTITION BY study ORDER BY n_obs DESC, series) AS place FROM newest
)
SELECT study, series, as_of, coalesce(n_horizons, 0) AS n_rows
FROM ranked
-- Fifty series at a time, so that one study of every stock leaves room for the others.
ORDER BY
    place // 50, p_value IS NULL, count(*) OVER (PARTITION BY study),
    min(sample_start) OVER (PARTITION BY study), study, place
