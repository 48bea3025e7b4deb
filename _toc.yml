format: jb-book
root: book/00_front
parts:
  - caption: Before you start
    chapters:
      - file: book/00_tour
        sections:
          - file: book/ways_in
      - file: book/paper_map
  - caption: The method
    numbered: 1
    chapters:
      - file: book/01_kde
      - file: book/02_fourier_features
      - file: book/03_density_matrices
      - file: book/04_quantum_features
      - file: book/05_primer
      - file: book/06_circuit
  - caption: The experiments
    numbered: 1
    chapters:
      - file: book/07_one_dimension
      - file: book/08_two_dimensions
      - file: book/09_anomaly_detection
  - caption: More circuits, and hardware
    numbered: 1
    chapters:
      - file: book/10_feature_circuits
      - file: book/11_variational
      - file: book/12_qno_sdm
      - file: book/13_cost
      - file: book/14_hardware
  - caption: The verdicts
    numbered: 1
    chapters:
      - file: book/15_scorecard
      - file: book/16_discrepancies
      - file: book/17_errata
  - caption: Beyond the paper (our own work)
    numbered: 1
    chapters:
      - file: book/18_likelihood
      - file: book/19_detector
      - file: book/20_own_data
      - file: book/21_speed
      - file: book/22_less_noise
  - caption: Reference
    chapters:
      - file: book/teaching
      - file: book/notation
      - file: book/commands
      - file: book/running_on_a_device
      - file: book/file_formats
      - file: book/detector_settings
      - file: book/benchmarks
      - file: book/api
      - file: book/bibliography
