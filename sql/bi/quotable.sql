-- A method's headline rule, with the figure withheld under any status that the method does not
-- list, one added later included.
SELECT
    * EXCLUDE (value, low, high, confidence),
    CASE WHEN is_quotable AND isfinite(value) THEN value END AS value,
    CASE WHEN is_quotable THEN low END AS low,
    CASE WHEN is_quotable THEN high END AS high,
    CASE WHEN is_quotable AND low IS NOT NULL THEN confidence END AS confidence
FROM (
SELECT *, status IN {quotable} AS is_quotable FROM (
{rule}
) AS candidates
) AS judged
