// Generated from mecdash/explore/view/theory.py by `python -m scripts.generate`.

/** @returns {TheoryRow} */
export function closedFormRow(values) {
  const v0 = values["alpha"];
  const v1 = values["input"];
  const v2 = v0 * v1;
  const v3 = values["cycles-per-bit"];
  const v4 = values["cpu"];
  const v5 = v1 * v3;
  const v6 = v5 / v4;
  const v7 = values["mu"];
  const v8 = v7 * v1;
  const v9 = v8 * v3;
  const v10 = v4 * v4;
  const v11 = v9 * v10;
  const v12 = values["deadline"];
  const v13 = v2 / v12;
  const v14 = v12 - v6;
  const v15 = Math.max(v14, 0);
  const v16 = v1 / v15;
  const v17 = v16 / v13;
  const v18 = v12 * 1.000000000001;
  const v19 = v6 <= v18;
  const v20 = values["cache"];
  const v21 = values["tasks"];
  const v22 = v21 * v2;
  const v23 = v20 / v22;
  const v24 = v11 > 0;
  const v25 = values["energy"];
  const v26 = v25 / v11;
  const v27 = v24 ? v26 : Infinity;
  const v28 = values["devices"];
  const v29 = -1 / v21;
  const v30 = Math.log1p(v29);
  const v31 = v28 * v30;
  const v32 = Math.expm1(v31);
  const v33 = -v32;
  const v34 = v0 > 1;
  const v35 = v34 && v19;
  const v36 = Math.min(v27, 1);
  const v37 = v35 ? v36 : 0;
  const v38 = v0 * v23;
  const v39 = Math.min(v38, v37);
  const v40 = v39 / v0;
  const v41 = v23 - v40;
  const v42 = 1 - v39;
  const v43 = Math.min(v41, v42);
  const v44 = v43 > 1e-12;
  const v45 = v44 ? v43 : 0;
  const v46 = v17 < 1;
  const v47 = v37 - v39;
  const v48 = v47 > 1e-12;
  const v49 = v48 ? v47 : 0;
  const v50 = v46 ? v49 : 0;
  const v51 = 1 - v45;
  const v52 = v51 - v39;
  const v53 = v52 - v50;
  const v54 = v53 > 1e-12;
  const v55 = v54 ? v53 : 0;
  const v56 = Math.min(v17, 1);
  const v57 = v50 * v56;
  const v58 = v55 + v57;
  const v59 = v58 === 0;
  const v60 = v0 <= 1;
  const v61 = !v19;
  const v62 = v37 <= v38;
  const v63 = v46 ? 2 : 3;
  const v64 = v62 ? 1 : v63;
  const v65 = v61 ? 4 : v64;
  const v66 = v60 ? 0 : v65;
  const v67 = v59 ? 5 : v66;
  const v68 = v33 * v21;
  const v69 = v68 * v13;
  const v70 = values["efficiency"];
  const v71 = v69 / v70;
  const v72 = v68 / v28;
  const v73 = Math.min(v72, 1);
  const v74 = v67 === 2;
  const v75 = v27 >= 1;
  const v76 = v74 && v75;
  const v77 = v58 * v71;
  const v78 = v76 ? 6 : v67;
  const v79 = 1 - v58;
  const v80 = v77 / v73;
  const v81 = v71 / v73;
  const v82 = 1 - v73;
  const v83 = v45 * v21;
  const v84 = v39 * v21;
  const v85 = v50 * v21;
  const v86 = v55 * v21;
  const v87 = v23 * v0;
  return {
    region: v67,
    case: v78,
    ratio: v58,
    saved: v79,
    bandwidth_hz: v77,
    mec_hz: v71,
    unicast_hz: v80,
    mec_unicast_hz: v81,
    multicast_ratio: v73,
    multicast_saved: v82,
    shares: [v45, v39, v50, v55],
    counts: [v83, v84, v85, v86],
    cache_share: v23,
    input_share: v87,
    energy_share: v36,
    rate_ratio: v56,
    compute_s: v6,
  };
}

export function sliderEnds(values) {
  const v0 = values["input"];
  const v1 = v0 / 2;
  const v2 = v0 * 400;
  const v3 = values["cache"];
  const v4 = v3 > 0;
  const v5 = Math.min(v1, v3);
  const v6 = v4 ? v5 : v1;
  const v7 = Math.max(v2, v3);
  const v8 = Math.max(v6, 1e-50);
  const v9 = Math.min(v8, 1e+50);
  const v10 = Math.max(v7, 1e-50);
  const v11 = Math.min(v10, 1e+50);
  const v12 = values["cycles-per-bit"];
  const v13 = v12 > 0;
  const v14 = v13 ? v12 : 1;
  const v15 = v0 * v14;
  const v16 = values["deadline"];
  const v17 = v15 / v16;
  const v18 = v17 / 2;
  const v19 = v17 * 80;
  const v20 = values["cpu"];
  const v21 = v20 > 0;
  const v22 = Math.min(v18, v20);
  const v23 = v21 ? v22 : v18;
  const v24 = Math.max(v19, v20);
  const v25 = Math.max(v23, 1e-50);
  const v26 = Math.min(v25, 1e+50);
  const v27 = Math.max(v24, 1e-50);
  const v28 = Math.min(v27, 1e+50);
  const v29 = values["mu"];
  const v30 = v29 > 0;
  const v31 = v30 ? v29 : 1e-27;
  const v32 = v31 * v0;
  const v33 = v32 * v14;
  const v34 = v17 * v17;
  const v35 = v33 * v34;
  const v36 = v35 / 4;
  const v37 = v35 * 4000;
  const v38 = values["energy"];
  const v39 = v38 > 0;
  const v40 = Math.min(v36, v38);
  const v41 = v39 ? v40 : v36;
  const v42 = Math.max(v37, v38);
  const v43 = Math.max(v41, 1e-50);
  const v44 = Math.min(v43, 1e+50);
  const v45 = Math.max(v42, 1e-50);
  const v46 = Math.min(v45, 1e+50);
  const v47 = values["alpha"];
  const v48 = v47 > 0;
  const v49 = Math.min(0.2, v47);
  const v50 = v48 ? v49 : 0.2;
  const v51 = Math.max(6, v47);
  const v52 = Math.max(v50, 1e-50);
  const v53 = Math.min(v52, 1e+50);
  const v54 = Math.max(v51, 1e-50);
  const v55 = Math.min(v54, 1e+50);
  const v56 = values["devices"];
  const v57 = v56 > 0;
  const v58 = Math.min(1, v56);
  const v59 = v57 ? v58 : 1;
  const v60 = Math.max(200, v56);
  const v61 = Math.max(v59, 1e-50);
  const v62 = Math.min(v61, 1e+50);
  const v63 = Math.max(v60, 1e-50);
  const v64 = Math.min(v63, 1e+50);
  const v65 = values["tasks"];
  const v66 = v65 > 0;
  const v67 = Math.min(1, v65);
  const v68 = v66 ? v67 : 1;
  const v69 = Math.max(1000, v65);
  const v70 = Math.max(v68, 1e-50);
  const v71 = Math.min(v70, 1e+50);
  const v72 = Math.max(v69, 1e-50);
  const v73 = Math.min(v72, 1e+50);
  const v74 = values["repeat"];
  const v75 = v74 > 0;
  const v76 = Math.min(0.05, v74);
  const v77 = v75 ? v76 : 0.05;
  const v78 = Math.max(0.95, v74);
  const v79 = Math.max(v77, 1e-50);
  const v80 = Math.min(v79, 1e+50);
  const v81 = Math.max(v78, 1e-50);
  const v82 = Math.min(v81, 1e+50);
  return {
    cache: [v9, v11],
    cpu: [v26, v28],
    energy: [v44, v46],
    alpha: [v53, v55],
    devices: [v62, v64],
    tasks: [v71, v73],
    repeat: [v80, v82],
  };
}
