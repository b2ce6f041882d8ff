SELECT study, candidate, bound, mean_sdf, std, verdict, p_value, status
FROM results.hj_candidates
WHERE {chosen}
ORDER BY candidate, bound
