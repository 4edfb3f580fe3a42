/* The registers of the STM32F303VC that this port uses, under the names of ST's SVD file.
 * An `n` in a name stands for a number: a channel, from 1, or a pin, from 0.
 * test_registers.py holds every line to that file, and allows no address anywhere else. */
#ifndef MBLC_REGISTERS_H
#define MBLC_REGISTERS_H

#include <stdint.h>

#define WORD(address) (*(volatile uint32_t *)(address))
#define HALF_WORD(address) (*(volatile uint16_t *)(address))
/* A field is its mask, and PLACE moves a value into it. */
#define FIELD(offset, width) (((1u << (width)) - 1u) << (offset))
#define PLACE(field, value) (((field) & (0u - (field))) * (uint32_t)(value))
#define CHANGE(word, field, value) ((word) = ((word) & ~(field)) | PLACE(field, value))

#define RCC 0x40021000u
#define RCC_CR WORD(RCC + 0x00u)
#define RCC_CR_HSEON FIELD(16, 1)
#define RCC_CR_HSERDY FIELD(17, 1)
#define RCC_CR_HSEBYP FIELD(18, 1)
#define RCC_CR_CSSON FIELD(19, 1)
#define RCC_CR_PLLON FIELD(24, 1)
#define RCC_CR_PLLRDY FIELD(25, 1)
#define RCC_CFGR WORD(RCC + 0x04u)
#define RCC_CFGR_SW FIELD(0, 2)
#define RCC_CFGR_SWS FIELD(2, 2)
#define RCC_CFGR_PPRE1 FIELD(8, 3)
#define RCC_CFGR_PLLSRC FIELD(16, 1)
#define RCC_CFGR_PLLMUL FIELD(18, 4)
#define RCC_AHBENR WORD(RCC + 0x14u)
#define RCC_AHBENR_DMAEN FIELD(0, 1)
#define RCC_AHBENR_IOPAEN FIELD(17, 1)
#define RCC_AHBENR_IOPCEN FIELD(19, 1)
#define RCC_AHBENR_IOPDEN FIELD(20, 1)
#define RCC_AHBENR_IOPEEN FIELD(21, 1)
#define RCC_AHBENR_ADC12EN FIELD(28, 1)
#define RCC_APB2ENR WORD(RCC + 0x18u)
#define RCC_APB2ENR_TIM1EN FIELD(11, 1)
#define RCC_APB2ENR_SPI1EN FIELD(12, 1)
#define RCC_APB2ENR_TIM8EN FIELD(13, 1)
#define RCC_APB2ENR_USART1EN FIELD(14, 1)
#define RCC_APB1ENR WORD(RCC + 0x1Cu)
#define RCC_APB1ENR_TIM2EN FIELD(0, 1)
#define RCC_APB1ENR_TIM3EN FIELD(1, 1)
#define RCC_APB1ENR_TIM4EN FIELD(2, 1)
#define RCC_APB1ENR_TIM7EN FIELD(5, 1)
#define RCC_APB1ENR_USART2EN FIELD(17, 1)
#define RCC_CSR WORD(RCC + 0x24u)
#define RCC_CSR_RMVF FIELD(24, 1)
#define RCC_CSR_IWDGRSTF FIELD(29, 1)

#define FLASH 0x40022000u
#define FLASH_ACR WORD(FLASH + 0x00u)
#define FLASH_ACR_LATENCY FIELD(0, 3)

#define IWDG 0x40003000u
#define IWDG_KR WORD(IWDG + 0x00u)
#define IWDG_PR WORD(IWDG + 0x04u)
#define IWDG_RLR WORD(IWDG + 0x08u)
#define IWDG_SR WORD(IWDG + 0x0Cu)
#define IWDG_SR_PVU FIELD(0, 1)
#define IWDG_SR_RVU FIELD(1, 1)

#define NVIC 0xE000E000u
#define NVIC_ISERn(n) WORD(NVIC + 0x100u + 4u * (n))
#define TIM4_INTERRUPT 30u
#define TIM7_INTERRUPT 55u
#define FPU_INTERRUPT 81u /* the last */

#define GPIOA 0x48000000u
#define GPIOC 0x48000800u
#define GPIOD 0x48000C00u
#define GPIOE 0x48001000u
#define GPIO_MODER(base) WORD((base) + 0x00u)
#define GPIO_MODER_MODERn(n) FIELD(2u * (n), 2)
#define GPIO_OSPEEDR(base) WORD((base) + 0x08u)
#define GPIO_OSPEEDR_OSPEEDRn(n) FIELD(2u * (n), 2)
#define GPIO_PUPDR(base) WORD((base) + 0x0Cu)
#define GPIO_PUPDR_PUPDRn(n) FIELD(2u * (n), 2)
#define GPIO_IDR(base) WORD((base) + 0x10u)
#define GPIO_IDR_IDRn(n) FIELD(n, 1)
#define GPIO_BSRR(base) WORD((base) + 0x18u)
#define GPIO_BSRR_BSn(n) FIELD(n, 1)
#define GPIO_BSRR_BRn(n) FIELD(16u + (n), 1)
#define GPIO_AFRL(base) WORD((base) + 0x20u)
#define GPIO_AFRL_AFRLn(n) FIELD(4u * (n), 4)
#define GPIO_AFRH(base) WORD((base) + 0x24u)
#define GPIO_AFRH_AFRHn(n) FIELD(4u * ((n) - 8u), 4)

#define TIM1 0x40012C00u
#define TIM2 0x40000000u
#define TIM3 0x40000400u
#define TIM4 0x40000800u
#define TIM7 0x40001400u
#define TIM8 0x40013400u
#define TIM_CR1(base) WORD((base) + 0x00u)
#define TIM_CR1_CEN FIELD(0, 1)
#define TIM_SMCR(base) WORD((base) + 0x08u)
#define TIM_SMCR_SMS FIELD(0, 3)
#define TIM_DIER(base) WORD((base) + 0x0Cu)
#define TIM_DIER_UIE FIELD(0, 1)
#define TIM_DIER_CCnIE(n) FIELD(n, 1)
#define TIM_SR(base) WORD((base) + 0x10u)
#define TIM_SR_UIF FIELD(0, 1)
#define TIM_SR_CCnIF(n) FIELD(n, 1)
#define TIM_SR_CCnOF(n) FIELD(8u + (n), 1)
#define TIM_EGR(base) WORD((base) + 0x14u)
#define TIM_EGR_UG FIELD(0, 1)
/* CCMR1 holds channels 1 and 2, and CCMR2 channels 3 and 4. */
#define TIM_CCMRn(base, n) WORD((base) + 0x14u + 4u * (n))
#define TIM_CCMRn_CCnS(n) FIELD(8u * (((n) - 1u) % 2u), 2)
#define TIM_CCMRn_OCnPE(n) FIELD(8u * (((n) - 1u) % 2u) + 3u, 1)
#define TIM_CCMRn_OCnM(n) FIELD(8u * (((n) - 1u) % 2u) + 4u, 3)
#define TIM_CCMRn_ICnF(n) FIELD(8u * (((n) - 1u) % 2u) + 4u, 4)
#define TIM_CCER(base) WORD((base) + 0x20u)
#define TIM_CCER_CCnE(n) FIELD(4u * ((n) - 1u), 1)
#define TIM_CCER_CCnP(n) FIELD(4u * ((n) - 1u) + 1u, 1)
#define TIM_CNT(base) WORD((base) + 0x24u)
#define TIM_PSC(base) WORD((base) + 0x28u)
#define TIM_ARR(base) WORD((base) + 0x2Cu)
#define TIM_CCRn(base, n) WORD((base) + 0x30u + 4u * (n))
#define TIM_BDTR(base) WORD((base) + 0x44u)
#define TIM_BDTR_MOE FIELD(15, 1)

#define USART1 0x40013800u
#define USART2 0x40004400u
#define USART_CR1(base) WORD((base) + 0x00u)
#define USART_CR1_UE FIELD(0, 1)
#define USART_CR1_RE FIELD(2, 1)
#define USART_CR1_TE FIELD(3, 1)
#define USART_CR3(base) WORD((base) + 0x08u)
#define USART_CR3_DMAR FIELD(6, 1)
#define USART_CR3_DMAT FIELD(7, 1)
#define USART_CR3_OVRDIS FIELD(12, 1)
#define USART_BRR(base) WORD((base) + 0x0Cu)
#define USART_RDR(base) WORD((base) + 0x24u)
#define USART_TDR(base) WORD((base) + 0x28u)

#define DMA1 0x40020000u
#define DMA1_CCRn(n) WORD(DMA1 + 0x08u + 20u * ((n) - 1u))
#define DMA1_CCRn_EN FIELD(0, 1)
#define DMA1_CCRn_DIR FIELD(4, 1)
#define DMA1_CCRn_CIRC FIELD(5, 1)
#define DMA1_CCRn_MINC FIELD(7, 1)
#define DMA1_CNDTRn(n) WORD(DMA1 + 0x0Cu + 20u * ((n) - 1u))
#define DMA1_CPARn(n) WORD(DMA1 + 0x10u + 20u * ((n) - 1u))
#define DMA1_CMARn(n) WORD(DMA1 + 0x14u + 20u * ((n) - 1u))

#define SPI1 0x40013000u
#define SPI1_CR1 WORD(SPI1 + 0x00u)
#define SPI1_CR1_CPHA FIELD(0, 1)
#define SPI1_CR1_MSTR FIELD(2, 1)
#define SPI1_CR1_BR FIELD(3, 3)
#define SPI1_CR1_SPE FIELD(6, 1)
#define SPI1_CR1_SSI FIELD(8, 1)
#define SPI1_CR1_SSM FIELD(9, 1)
#define SPI1_CR2 WORD(SPI1 + 0x04u)
#define SPI1_CR2_DS FIELD(8, 4)
#define SPI1_SR WORD(SPI1 + 0x08u)
#define SPI1_SR_RXNE FIELD(0, 1)
#define SPI1_SR_BSY FIELD(7, 1)
#define SPI1_DR HALF_WORD(SPI1 + 0x0Cu)

#define ADC1 0x50000000u
#define ADC1_ISR WORD(ADC1 + 0x00u)
#define ADC1_ISR_ADRDY FIELD(0, 1)
#define ADC1_ISR_EOC FIELD(2, 1)
#define ADC1_CR WORD(ADC1 + 0x08u)
#define ADC1_CR_ADEN FIELD(0, 1)
#define ADC1_CR_ADSTART FIELD(2, 1)
#define ADC1_CR_ADVREGEN FIELD(28, 1)
#define ADC1_CR_ADCAL FIELD(31, 1)
#define ADC1_CFGR WORD(ADC1 + 0x0Cu)
#define ADC1_CFGR_OVRMOD FIELD(12, 1)
#define ADC1_CFGR_CONT FIELD(13, 1)
#define ADC1_SMPR1 WORD(ADC1 + 0x14u)
#define ADC1_SMPR1_SMPn(n) FIELD(3u * (n), 3)
#define ADC1_SQR1 WORD(ADC1 + 0x30u)
#define ADC1_SQR1_SQ1 FIELD(6, 5)
#define ADC1_DR WORD(ADC1 + 0x40u)

#define ADC1_2 0x50000300u
#define ADC1_2_CCR WORD(ADC1_2 + 0x08u)
#define ADC1_2_CCR_CKMODE FIELD(16, 2)

#endif
