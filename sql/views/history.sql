-- A result table in every release, from the one stored copy of each row.
SELECT held.release_id, {columns}, held.study, {is_stale} AS is_stale, releases.is_simulated
FROM versions.{table} AS stored
JOIN meta.release_studies AS held
    ON held.study = stored.study
    AND held.release_id >= stored.from_release
    AND held.release_id < stored.to_release
JOIN meta.releases USING (release_id)
