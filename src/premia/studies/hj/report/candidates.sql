SELECT
    study, candidate, bound, mean_sdf, std,
    CASE WHEN status <> 'doubtful_data' THEN verdict END AS verdict, p_value, status
FROM results.hj_candidates
WHERE {chosen}
ORDER BY candidate, bound
