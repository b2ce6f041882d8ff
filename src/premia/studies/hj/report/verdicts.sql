SELECT study, assets, candidate, frequency, mean_sdf, std, low, high,
    CASE WHEN status <> 'doubtful_data' THEN verdict END AS verdict, p_value, status
FROM results.hj_candidates
WHERE bound = 'unconstrained'
ORDER BY study, std, candidate
