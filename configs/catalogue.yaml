# The ordinary polyominoes of 11 to 17 cells that drakou111's catalogue, RectifiablePolyominoes, lists as open.
# docs/results.md says which copy of the catalogue this is. Each label is the catalogue's name for the piece.
title: Larger polyominoes that a catalogue left open
pieces:
  # 11 cells
  - {piece: 11111/11111/10000, label: f8f880}
  - {piece: 111111/111100/010000, label: fcf040}
  # 12 cells
  - {piece: 1111/1110/1110/0110, label: f0e0e060}
  - {piece: 11111/11110/01100/00100, label: f8f06020}
  - {piece: 11111/11110/01110, label: f8f070}
  - {piece: 11111/11111/00100/00100, label: f8f82020}
  - {piece: 111111/010100/010111, label: fc505c}
  - {piece: 111111/011100/011100, label: fc7070}
  - {piece: 111111/011110/011000, label: fc7860}
  - {piece: 111111/101000/101110, label: fca0b8}
  - {piece: 111111/110000/110000/110000, label: fcc0c0c0}
  - {piece: 111111/111100/011000, label: fcf060}
  - {piece: 111111/111110/000100, label: fcf810}
  - {piece: 1111111/0111010/0010000, label: fe7420}
  # 14 cells
  - {piece: 111110/111111/110000/100000, label: f8fcc080}
  - {piece: 111111/111100/011100/010000, label: fcf07040}
  - {piece: 111111/111111/001000/001000, label: fcfc2020}
  - {piece: 1111110/1111111/1000000, label: fcfe80}
  - {piece: 1111111/1110011/0000011, label: fee606}
  - {piece: 1111111/1110011/0110000, label: fee660}
  - {piece: 1111111/1111001/1100000, label: fef2c0}
  - {piece: 1111111/1111100/0110000, label: fef860}
  - {piece: 1111111/1111110/0000100, label: fefc08}
  - {piece: 111111111111/100000000000/100000000000, label: xfff0.8000.8000}
  # 15 cells
  - {piece: 11110/11111/11111/10000, label: f0f8f880}
  - {piece: 11111/11110/11100/01100/00100, label: f8f0e06020}
  - {piece: 11111/11111/11100/00100/00100, label: f8f8e02020}
  - {piece: 1111110/1100110/0000111/0000011, label: fccc0e06}
  - {piece: 1111110/1101110/0000111/0000010, label: fcdc0e04}
  - {piece: 111111/111100/011100/011000, label: fcf07060}
  - {piece: 111111/111110/011100/001000, label: fcf87020}
  - {piece: 111111/111110/011110, label: fcf878}
  - {piece: 111111/111111/011100, label: fcfc70}
  - {piece: 1111111/0111110/0011100, label: fe7c38}
  - {piece: 11111110/10110011/00111000, label: feb338}
  - {piece: 1111111/1111100/0011100, label: fef838}
  - {piece: 11111111/01111010/00110000, label: ff7a30}
  - {piece: 111111111/011100110/001000000, label: xff80.7300.2000}
  - {piece: 111111111/111000000/111000000, label: xff80.e000.e000}
  - {piece: 1111111111111/1000000000000/1000000000000, label: xfff8.8000.8000}
  # 16 cells
  - {piece: 1111110/1111111/1100000/1000000, label: fcfec080}
  - {piece: 1111111/1110011/0010011/0010000, label: fee62620}
  - {piece: 1111111/1111111/0010000/0010000, label: fefe2020}
  - {piece: 11111110/11111111/10000000, label: feff80}
  - {piece: 11111111/01111100/01110000, label: ff7c70}
  - {piece: 11111111/11100110/00100110, label: ffe626}
  - {piece: 11111111/11111100/00110000, label: fffc30}
  - {piece: 11111111111111/10000000000000/10000000000000, label: xfffc.8000.8000}
  # 17 cells
  - {piece: 111111111111111/100000000000000/100000000000000, label: xfffe.8000.8000}
