// Generated from mecdash/explore/view/theory.py by `python -m scripts.generate`.

/** @returns {TheoryRow} */
export function closedFormRow(values) {
  const v0 = values["alpha"];
  const v1 = values["input"];
  const v2 = v0 * v1;
  const v3 = values["clock"];
  const v4 = v3 > 0;
  const v5 = values["cycles-per-bit"];
  const v6 = values["cpu"];
  const v7 = v1 * v5;
  const v8 = v7 / v6;
  const v9 = values["deadline"];
  const v10 = v9 * 1.000000000001;
  const v11 = v8 <= v10;
  const v12 = v7 / v9;
  const v13 = Math.min(v12, v6);
  const v14 = v4 ? v13 : v6;
  const v15 = values["mu"];
  const v16 = v15 * v1;
  const v17 = v16 * v5;
  const v18 = v14 * v14;
  const v19 = v17 * v18;
  const v20 = values["cache"];
  const v21 = values["tasks"];
  const v22 = v21 * v2;
  const v23 = v20 / v22;
  const v24 = v19 > 0;
  const v25 = values["energy"];
  const v26 = v25 / v19;
  const v27 = v24 ? v26 : Infinity;
  const v28 = values["devices"];
  const v29 = -1 / v21;
  const v30 = Math.log1p(v29);
  const v31 = v28 * v30;
  const v32 = Math.expm1(v31);
  const v33 = -v32;
  const v34 = v0 > 1;
  const v35 = v34 && v11;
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
  const v46 = 1 - v45;
  const v47 = v46 - v39;
  const v48 = v47 > 1e-12;
  const v49 = v48 ? v47 : 0;
  const v50 = v27 - v39;
  const v51 = 8 * v0;
  const v52 = 1 + v51;
  const v53 = Math.sqrt(v52);
  const v54 = 1 + v53;
  const v55 = 4 * v0;
  const v56 = v54 / v55;
  const v57 = 1 - v56;
  const v58 = v49 / v50;
  const v59 = Math.sqrt(v58);
  const v60 = Math.min(v57, v59);
  const v61 = v8 / v9;
  const v62 = v60 > v61;
  const v63 = v4 && v62;
  const v64 = v12 / v60;
  const v65 = v63 ? v64 : v6;
  const v66 = v14 / v65;
  const v67 = v66 * v66;
  const v68 = v50 * v67;
  const v69 = v24 ? v68 : Infinity;
  const v70 = v60 * v9;
  const v71 = v63 ? v70 : v8;
  const v72 = v2 / v9;
  const v73 = v9 - v71;
  const v74 = Math.max(v73, 0);
  const v75 = v1 / v74;
  const v76 = v75 / v72;
  const v77 = v76 < 1;
  const v78 = Math.min(v69, v49);
  const v79 = v78 > 1e-12;
  const v80 = v79 ? v78 : 0;
  const v81 = v77 ? v80 : 0;
  const v82 = v49 - v81;
  const v83 = v82 > 1e-12;
  const v84 = v83 ? v82 : 0;
  const v85 = Math.min(v76, 1);
  const v86 = v81 * v85;
  const v87 = v84 + v86;
  const v88 = v87 === 0;
  const v89 = v0 <= 1;
  const v90 = !v11;
  const v91 = v37 <= v38;
  const v92 = v76 >= 1;
  const v93 = v57 < v59;
  const v94 = v63 && v93;
  const v95 = v4 ? 8 : 2;
  const v96 = v63 ? 7 : v95;
  const v97 = v94 ? 6 : v96;
  const v98 = v92 ? 3 : v97;
  const v99 = v91 ? 1 : v98;
  const v100 = v90 ? 4 : v99;
  const v101 = v89 ? 0 : v100;
  const v102 = v88 ? 5 : v101;
  const v103 = v33 * v21;
  const v104 = v103 * v72;
  const v105 = values["efficiency"];
  const v106 = v104 / v105;
  const v107 = v103 / v28;
  const v108 = Math.min(v107, 1);
  const v109 = Math.min(v23, 1);
  const v110 = 1 - v109;
  const v111 = -v109;
  const v112 = Math.log1p(v111);
  const v113 = v103 * v112;
  const v114 = Math.expm1(v113);
  const v115 = -v114;
  const v116 = v110 * v115;
  const v117 = v116 / v109;
  const v118 = v109 > 0;
  const v119 = v117 / v103;
  const v120 = Math.min(v119, 1);
  const v121 = v118 ? v120 : 1;
  const v122 = v102 === 2;
  const v123 = v84 === 0;
  const v124 = v122 && v123;
  const v125 = v102 === 8;
  const v126 = v125 && v123;
  const v127 = v102 === 1;
  const v128 = v127 && v4;
  const v129 = v87 * v106;
  const v130 = v128 ? 10 : v102;
  const v131 = v126 ? 9 : v130;
  const v132 = v124 ? 9 : v131;
  const v133 = 1 - v87;
  const v134 = v129 / v108;
  const v135 = v106 / v108;
  const v136 = 1 - v108;
  const v137 = v45 * v21;
  const v138 = v39 * v21;
  const v139 = v81 * v21;
  const v140 = v84 * v21;
  const v141 = v23 * v0;
  const v142 = v71 / v9;
  return {
    region: v102,
    case: v132,
    ratio: v87,
    saved: v133,
    bandwidth_hz: v129,
    mec_hz: v106,
    unicast_hz: v134,
    mec_unicast_hz: v135,
    multicast_ratio: v108,
    multicast_saved: v136,
    shares: [v45, v39, v81, v84],
    counts: [v137, v138, v139, v140],
    cache_share: v23,
    input_share: v141,
    energy_share: v36,
    rate_ratio: v85,
    compute_s: v8,
    coded_ratio: v121,
    energy_multiple: v27,
    time_share: v142,
    route2_cpu_hz: v14,
    route3_cpu_hz: v65,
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
