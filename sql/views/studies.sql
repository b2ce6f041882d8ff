SELECT
    release_id, study, section, is_stale, error, settings, study_version, code_version, causes,
    fingerprint, stale_basis
FROM meta.release_studies
LEFT JOIN meta.computations USING (fingerprint)
WHERE {releases}
