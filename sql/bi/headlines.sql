-- Every period keeps its row, estimated or not, so that a chart shows a gap and bi.latest cannot
-- fall back on an older figure.
SELECT
    topic, series, basis,
    title || ', ' || series
    || CASE WHEN basis = 'real' THEN ', real' ELSE '' END
    || CASE WHEN is_simulated THEN ' (simulated)' ELSE '' END AS label,
    as_of, value, low, high, confidence, unit, status, study,
    is_stale, is_simulated, release_id, published_at
FROM (
{topics}
) AS topics
CROSS JOIN (
    SELECT release_id, published_at FROM meta.releases ORDER BY release_id DESC LIMIT 1
) AS newest
