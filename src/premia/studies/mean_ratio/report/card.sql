WITH directions AS (SELECT study, series, as_of, horizon AS peak_horizon, z FROM results.mean_ratio)
SELECT
    *, concat_ws(' ', n_horizons, longest_horizon) AS variant,
    count(*) OVER (PARTITION BY study) AS n_series
FROM latest
LEFT JOIN directions USING (study, series, as_of, peak_horizon)
-- Never by p-value: the smallest of many is small by chance.
ORDER BY
    is_quotable DESC, n_series, min(sample_start) OVER (PARTITION BY study), study, n_obs DESC,
    series
