SELECT
    * REPLACE (coalesce(error, '') AS error),
    (SELECT list(source ORDER BY source) FROM meta.dependencies WHERE dependent_id = fingerprint)
        AS sources
FROM meta.studies
ORDER BY study
