SELECT
    {topic} AS topic, series::VARCHAR AS series, basis::VARCHAR AS basis, title::VARCHAR AS title,
    as_of::DATE AS as_of, value::DOUBLE AS value, low::DOUBLE AS low, high::DOUBLE AS high,
    confidence::DOUBLE AS confidence, unit::VARCHAR AS unit, status::VARCHAR AS status, study,
    is_stale, is_simulated
FROM (
{figures}
) AS figures
