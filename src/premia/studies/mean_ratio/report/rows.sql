SELECT
    study, series, as_of, horizon, circular_ratio, null_low, null_high, z, adjusted_p_value,
    joint.critical_value, joint.p_value AS joint_p_value,
    ratios.frequency, ratios.sample_start, ratios.confidence, ratios.status
FROM results.mean_ratio AS ratios
JOIN results.mean_ratio_joint AS joint USING (study, series, as_of)
WHERE {chosen}
ORDER BY horizon
