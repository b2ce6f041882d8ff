SELECT
    study, mean_sdf, unconstrained, unconstrained_unbiased, unconstrained_low, unconstrained_high,
    constrained_mle, constrained_unbiased, constrained_low, constrained_high,
    n_assets, frequency, sample_start, as_of, confidence, status, caution
FROM results.hj_frontier
WHERE {chosen}
ORDER BY mean_sdf
